/* Importance claims no more than it knows: at formulas that are not smooth, in noise, and where it
 * searches. */
#include <stdio.h>
#include <string.h>

#include "tests/support/solve.h"

#define TEXT(...) (snprintf(text, sizeof text, __VA_ARGS__) > 0 ? text : "")

static const fmss_row *row_at(const fmss_results *results, const char *quantity,
                              const char *subject, double alpha)
{
    return find_row(results, quantity, subject, "extension", FMSS_STEADY, alpha);
}

/* ---- Slopes ---------------------------------------------------------------------------------- */

static fmss_results *slopes_of(const char *x, const char *unit, const char *measure)
{
    char text[512];
    return importance_of_text(
        TEXT("format: 1\nparameters: {x: %s}\ncomponents: {a: {%s}}\nsystem: a\ndemand: 1\n", x,
             unit),
        (question){.measures = measure, .alphas = NUMBERS(1)});
}

static void assert_no_finite_slope(fmss_results *results)
{
    assert_true(has_warning(results, "by x: the measure has no finite slope"));
    for (size_t i = 0; i < fmss_results_row_count(results); i++)
        assert_string_not_equal(fmss_results_row(results, i)->subject, "x");
    fmss_results_free(results);
}

TEST(a_vertical_tangent_has_a_warning_and_no_row)
{
    static const char *const CASES[][3] = {
        {"[0, 0, 1]", "capacity: 1, failure_rate: 0.1 + sqrt(x), repair_rate: 2 + x", NULL},
        {"0", "capacity: 1, failure_rate: 0.1 + sqrt(x), repair_rate: 2", NULL},
        {"[0, 0, 1]", "capacity: 1, failure_rate: 0.1 + x^0.97, repair_rate: 2", NULL},
        {"[0, 0, 1]", "capacity: 1, failure_rate: 0.1 + x^0.1, repair_rate: 2", NULL},
        {"[0, 0, 1]", "capacity: 1, failure_rate: 0.1 + sqrt(x), repair_rate: 2", "mttf"},
        {"[0, 0, 1]", "capacity: 1, failure_rate: 0.1 + sqrt(x), repair_rate: 2", "frequency"},
        {"[1, 2, 3]", "capacity: 1, unavailability: 0.1 + 0.1 * sqrt(abs(x - 2))", NULL},
        {"[1, 2, 2]", "capacity: 1, unavailability: 0.1 + 0.1 * sqrt(2 - x)", NULL},
        {"[0, 0, 1]", "capacity: 1 + sqrt(x), unavailability: 0.1", "performance"},
        {"[0, 0, 0.1]", "states: [0, 1], probabilities: [0.1 + sqrt(x), [0.5, 0.9, 1]]", NULL}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        assert_no_finite_slope(slopes_of(CASES[i][0], CASES[i][1], CASES[i][2]));
}

static void assert_slopes(const char *x, const char *rate, const char *warning, double lower,
                          double upper)
{
    char text[256];
    fmss_results *results =
        slopes_of(x, TEXT("capacity: 1, failure_rate: '%s', repair_rate: 4", rate), NULL);
    const fmss_row *row = row_at(results, "derivative", "x", 1);
    assert_bounds(row, lower, upper, 1e-5);
    assert_int_equal(row->status, FMSS_SEARCHED);
    assert_true(row->safe_lower <= lower && row->safe_upper >= upper);
    assert_true(warning != NULL ? has_warning(results, warning)
                                : fmss_results_warning_count(results) == 0);
    fmss_results_free(results);
}

TEST(a_rate_that_bends_has_the_slopes_of_both_sides)
{
    assert_slopes("1", "max(1, x)", "bends", -0.16, 0);
    assert_slopes("[0, 1, 2]", "1 + abs(x - 1)", "bends", -0.16, 0.16);
    assert_slopes("[0, 1, 2]", "1 + sqrt((x - 1)^2)", "bends", -0.16, 0.16);
    assert_slopes("[0, 1, 2]", "if(x >= 1, 1, 2)", "jumps", 0, 0);
}

TEST(a_rate_that_only_looks_rough_has_its_slope)
{
    assert_slopes("[0, 0, 1]", "1 + x + x^2 * sqrt(x)", NULL, -0.16, -0.16);
    assert_slopes("[1, 1, 2]", "max(x, x^2) - (x - 1)", NULL, -0.16, -0.16);
}

TEST(a_bend_away_from_the_peak_leaves_the_slope_exact)
{
    fmss_results *results = slopes_of(
        "[0, 1, 3]", "capacity: 1, failure_rate: 'if(x > 2, 5, sqrt(x))', repair_rate: 4", NULL);
    assert_bounds(row_at(results, "derivative", "x", 1), -0.08, -0.08, 1e-14);
    assert_int_equal(row_at(results, "derivative", "x", 1)->status, FMSS_EXACT);
    fmss_results_free(results);
}

TEST(a_capacity_of_a_long_sum_may_have_no_finite_slope)
{
    assert_no_finite_slope(importance_of_text(
        "format: 1\nparameters: {x: [0, 0, 1]}\nsystem: parallel(a)\ndemand: 1\n"
        "components: {a: {capacity: 1 + sqrt(x), unavailability: 0.1, count: 20}}\n",
        (question){.measures = "performance", .alphas = NUMBERS(1)}));
}

/* ---- Noise ----------------------------------------------------------------------------------- */

TEST(a_share_of_a_width_near_rounding_is_not_exact)
{
    fmss_results *results = importance_of_text(
        "format: 1\nsystem: a + b\ndemand: 1\ncomponents:\n"
        "  a: {capacity: [1, 1.0000000000002, 1.0000000000004], unavailability: 0}\n"
        "  b: {capacity: [1, 1.0000000000001, 1.0000000000002], unavailability: 0}\n",
        (question){.measures = "performance", .alphas = NUMBERS(0)});
    const fmss_row *row = row_at(results, "width_reduction", "a.capacity", 0);
    assert_int_equal(row->status, FMSS_SEARCHED);
    assert_true(row->safe_lower <= 2.0 / 3 && row->safe_upper >= 2.0 / 3);
    fmss_results_free(results);
}

/* With b held up it is 1e12, and with b held down 1 / (1e-12 + 1e-27). */
TEST(a_small_difference_of_large_mean_times_is_enclosed)
{
    fmss_results *results =
        importance_of_text("format: 1\nsystem: min(a, max(b, c))\ndemand: 1\ncomponents:\n"
                           "  a: {capacity: 1, failure_rate: 1e-12, repair_rate: 1}\n"
                           "  b: {capacity: 1, failure_rate: 1e-3, repair_rate: 1}\n"
                           "  c: {capacity: 1, failure_rate: 1e-27, repair_rate: 1}\n",
                           (question){.measures = "mttf", .alphas = NUMBERS(1)});
    const fmss_row *row = row_at(results, "birnbaum", "b", 1);
    assert_int_equal(row->status, FMSS_ENCLOSED);
    assert_true(row->lower <= 1e-3 && row->upper >= 1e-3 && row->upper < 100);
    assert_int_equal(row_at(results, "birnbaum", "a", 1)->status, FMSS_EXACT);
    fmss_results_free(results);
}

/* ---- Safe ends ------------------------------------------------------------------------------- */

enum {
    FLEET = 60
};

/* Its Birnbaum measure is the chance that exactly 5 of the other 59 are down. */
TEST(a_shared_search_has_safe_ends_well_inside_the_limits)
{
    char text[8192] = "format: 1\nparameters: {q: [0.07, 0.08, 0.1]}\ndemand: 55\ncomponents:\n";
    for (size_t i = 0; i < FLEET; i++)
        (void)snprintf(text + strlen(text), sizeof text - strlen(text),
                       "  u%zu: {capacity: 1, unavailability: q}\n", i);
    for (size_t i = 0; i < FLEET; i++)
        (void)snprintf(text + strlen(text), sizeof text - strlen(text), "%s u%zu",
                       i == 0 ? "system:" : " +", i);
    fmss_results *results = importance_of_text(text, (question){.alphas = NUMBERS(0)});
    const fmss_row *row = row_at(results, "birnbaum", "u7", 0);
    for (size_t step = 0; step <= 30; step++) {
        const double q = 0.07 + 0.001 * (double)step;
        const double value = 5006386 * pow(q, 5) * pow(1 - q, 54);
        assert_true(row->safe_lower <= value && value <= row->safe_upper);
    }
    assert_true(row->safe_lower >= 0 && row->safe_upper < 0.5);
    fmss_results_free(results);
}

TEST(the_measures_of_failures_have_finite_safe_ends)
{
    const char *text = "format: 1\nsystem: min(a, b)\ndemand: 1\ncomponents:\n"
                       "  a: {capacity: 1, failure_rate: [1, 2, 4], repair_rate: 9}\n"
                       "  b: {capacity: 1, failure_rate: [0.1, 0.2, 0.5], repair_rate: 9}\n";
    fmss_results *results =
        importance_of_text(text, (question){.measures = "mttf", .alphas = NUMBERS(0)});
    assert_bounds(row_at(results, "birnbaum", "a", 0), 2, 10, 1e-9);
    assert_int_equal(row_at(results, "birnbaum", "a", 0)->status, FMSS_EXACT);
    fmss_results_free(results);

    results = importance_of_text(text, (question){.measures = "frequency", .alphas = NUMBERS(0)});
    assert_near(row_at(results, "birnbaum", "a", 0)->safe_lower, 0.9 / 9.1, 1e-6);
    assert_near(row_at(results, "birnbaum", "a", 0)->safe_upper, 4.5 / 9.5, 1e-6);
    fmss_results_free(results);
}

/* With a up, b reaches 2 in two of its states, and else in one. */
TEST(a_unit_that_another_names_keeps_its_birnbaum)
{
    fmss_results *results =
        importance_of_text("format: 1\nsystem: series(max(a, b), c)\ndemand: 2\ncomponents:\n"
                           "  a: {capacity: 1, unavailability: 0.2}\n"
                           "  b: {states: [3, 0, 2 * a], probabilities: [0.4, 0.2, 0.4]}\n"
                           "  c: {capacity: [2.1, 2.5, 3], unavailability: 0}\n",
                           (question){.alphas = NUMBERS(1)});
    assert_bounds(row_at(results, "birnbaum", "a", 1), 0.4, 0.4, 1e-12);
    fmss_results_free(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_vertical_tangent_has_a_warning_and_no_row),
        cmocka_unit_test(a_rate_that_bends_has_the_slopes_of_both_sides),
        cmocka_unit_test(a_rate_that_only_looks_rough_has_its_slope),
        cmocka_unit_test(a_bend_away_from_the_peak_leaves_the_slope_exact),
        cmocka_unit_test(a_capacity_of_a_long_sum_may_have_no_finite_slope),
        cmocka_unit_test(a_share_of_a_width_near_rounding_is_not_exact),
        cmocka_unit_test(a_small_difference_of_large_mean_times_is_enclosed),
        cmocka_unit_test(a_shared_search_has_safe_ends_well_inside_the_limits),
        cmocka_unit_test(the_measures_of_failures_have_finite_safe_ends),
        cmocka_unit_test(a_unit_that_another_names_keeps_its_birnbaum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
