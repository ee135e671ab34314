/* Semi-Markov units over a box: their bounds against scans, and their slopes against differences.
 */
#include "tests/renewal/units.h"

TEST(the_seal_has_its_top_inside_the_cut)
{
    fmss_results *results = solve_file(
        EXAMPLES "seal.yaml", (question){"unavailability", "extension",
                                         NUMBERS(10000, 20000, FMSS_STEADY), .alphas = NUMBERS(0)});
    assert_bounds(row_at(results, NULL, 10000, 0), 0.0068685, 0.0093859, 1e-7);
    assert_bounds(row_at(results, NULL, 20000, 0), 0.0057598, 0.0090119, 1e-7);
    assert_bounds(row_at(results, NULL, FMSS_STEADY, 0), 0.0060629928, 0.0090670027, 1e-10);
    assert_int_equal(row_at(results, NULL, 10000, 0)->status, FMSS_EXACT);
    assert_int_equal(row_at(results, NULL, 20000, 0)->status, FMSS_EXACT);
    assert_int_equal(row_at(results, NULL, FMSS_STEADY, 0)->status, FMSS_EXACT);
    fmss_results_free(results);
}

/* The bounds over x from `low` to `high` are proved, hold a scan, and lie near its extremes. */
static void assert_scanned(fmss_model *model, const char *measure, double time, double low,
                           double high)
{
    const int steps = 12;
    double least = INFINITY;
    double most = -least;
    for (int i = 0; i <= steps; i++) {
        set_value(model, "x", fmss_number(low + (high - low) * i / steps));
        const double value = value_of(model, measure, time);
        assert_true(isfinite(value));
        least = fmin(least, value);
        most = fmax(most, value);
    }
    set_value(model, "x", fmss_interval(low, high));
    fmss_results *results =
        solve_model(model, (question){measure, "extension", NUMBERS(time), .alphas = NUMBERS(0)});
    const fmss_row *row = row_at(results, NULL, time, 0);
    assert_int_equal(row->status, FMSS_EXACT);
    assert_true(row->lower <= least * (1 + 1e-6) && row->upper >= most * (1 - 1e-6));
    assert_bounds(row, least, most, 0.03 * (most - least));
    fmss_results_free(results);
}

static void assert_slope(fmss_model *model, double time, double x)
{
    double sides[2];
    for (int i = 0; i < 2; i++) {
        set_value(model, "x", fmss_number(x * (1 + (2 * i - 1) * 1e-4)));
        sides[i] = value_of(model, "unavailability", time);
    }
    set_value(model, "x", fmss_number(x));
    fmss_results *results = importance_of(
        model, (question){"unavailability", .times = NUMBERS(time), .alphas = NUMBERS(1)});
    assert_relative(find_row(results, "derivative", "x", NULL, time, 1)->lower,
                    (sides[1] - sides[0]) / (2e-4 * x), 2e-5);
    fmss_results_free(results);
}

static const struct {
    const char *time;
    double low, high;
} ARGUMENTS[] = {{"weibull(x, 3)", 0.4, 0.7},
                 {"weibull(0.6, x)", 0.8, 2},
                 {"lognormal(-x, 0.4)", 0.2, 0.9},
                 {"lognormal(-0.5, x)", 0.3, 0.8},
                 {"gamma(x, 0.1)", 4, 9},
                 {"gamma(6, x)", 0.07, 0.15},
                 {"normal(x, 0.3)", 0.3, 0.9},
                 {"normal(0.6, x)", 0.2, 0.6},
                 {"beta(x, 3)", 2, 5},
                 {"gamma(8 * x, 0.1 / x)", 0.9, 1.1}};

#define WITH_X(unit) SYSTEM_OF("parameters: {x: 1}", unit, "u")

TEST(each_argument_is_bounded_over_time)
{
    fmss_model *model = parse_model(WITH_X("    life: gamma(x, 1)\n    mttr: 0.1"));
    for (size_t i = 0; i + 1 < COUNT_OF(ARGUMENTS); i++) {
        set_value(model, "x", fmss_number(ARGUMENTS[i].low));
        set_value(model, "u.life", fmss_expression(ARGUMENTS[i].time));
        assert_scanned(model, "unavailability", 0.7, ARGUMENTS[i].low, ARGUMENTS[i].high);
        assert_slope(model, 0.7, ARGUMENTS[i].low);
    }
    fmss_model_free(model);
}

TEST(each_argument_is_bounded_in_a_race)
{
    fmss_model *model =
        parse_model(WITH_X("    modes:\n      wear: {life: \"gamma(x, 1)\", mttr: 0.1}\n"
                           "      hit: {failure_rate: 0.5, repair_time: \"uniform(0, 1)\"}"));
    for (size_t i = 0; i < COUNT_OF(ARGUMENTS); i++) {
        set_value(model, "x", fmss_number(ARGUMENTS[i].low));
        set_value(model, "u.wear.life", fmss_expression(ARGUMENTS[i].time));
        assert_scanned(model, "unavailability", FMSS_STEADY, ARGUMENTS[i].low, ARGUMENTS[i].high);
        assert_slope(model, FMSS_STEADY, ARGUMENTS[i].low);
    }
    set_value(model, "u.wear.life", fmss_expression("weibull(1, 3)"));
    set_value(model, "u.hit.failure_rate", fmss_expression("x"));
    assert_scanned(model, "unavailability", FMSS_STEADY, 0, 1);
    assert_scanned(model, "frequency", FMSS_STEADY, 0.5, 2);
    assert_scanned(model, "unavailability", 2, 0, 1);
    assert_slope(model, FMSS_STEADY, 0.5);
    assert_slope(model, 2, 0.5);
    fmss_model_free(model);
}

/* Renewing too soon costs stops, and too late failures. */
TEST(the_best_age_of_replacement_lies_inside)
{
    fmss_model *model =
        parse_model(WITH_X("    modes:\n      wear: {life: \"weibull(10, 3)\", mttr: 1}\n"
                           "      planned: {life: \"gamma(20, x / 20)\", mttr: 0.1}"));
    assert_scanned(model, "unavailability", FMSS_STEADY, 2.5, 7);
    assert_scanned(model, "frequency", FMSS_STEADY, 2.5, 7);
    fmss_model_free(model);
}

TEST(starts_means_and_like_units_are_bounded)
{
    fmss_model *model = parse_model(
        SYSTEM_OF("parameters: {x: 1}",
                  RENEWED("weibull(1, 2)",
                          "gamma(2, 0.1)") "\n    count: 2\n    initial: {up: x, down: 1 - x}",
                  "parallel(u)"));
    assert_scanned(model, "unavailability", 0.9, 0.2, 0.9);
    assert_scanned(model, "unavailability", 0, 0.2, 0.9);
    fmss_model_free(model);
    model = parse_model(WITH_X(RENEWED("weibull(x, 2)", "gamma(2, 0.1)")));
    assert_scanned(model, "mean_availability", 2, 0.8, 1.2);
    assert_scanned(model, "reliability", 2, 0.8, 1.2);
    assert_scanned(model, "mttf", FMSS_STEADY, 0.8, 1.2);
    fmss_model_free(model);
}

/* A corner that moves is not smooth, so nothing is proved of it over time. */
TEST(what_is_not_proved_says_so)
{
    fmss_results *results = solve_text(
        UNIT(RENEWED("uniform([1, 2], 3)", "gamma(2, 0.1)")),
        (question){"unavailability", "extension", NUMBERS(2.5, FMSS_STEADY), .alphas = NUMBERS(0)});
    assert_int_equal(row_at(results, NULL, 2.5, 0)->status, FMSS_SEARCHED);
    assert_int_equal(row_at(results, NULL, FMSS_STEADY, 0)->status, FMSS_EXACT);
    assert_bounds(row_at(results, NULL, FMSS_STEADY, 0), 0.2 / 2.7, 0.2 / 2.2, 1e-12);
    fmss_results_free(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_seal_has_its_top_inside_the_cut),
        cmocka_unit_test(each_argument_is_bounded_over_time),
        cmocka_unit_test(each_argument_is_bounded_in_a_race),
        cmocka_unit_test(the_best_age_of_replacement_lies_inside),
        cmocka_unit_test(starts_means_and_like_units_are_bounded),
        cmocka_unit_test(what_is_not_proved_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
