/* Which rows have safe ends, and that those hold where a search misses. */
#include "analysis/rows.h"
#include "tests/support/solve.h"

/* No search finds the resonance. It is within every cut but the highest, and the failure rate
 * reaches 8.5337 in it. The speed sets the capacity too. */
#define RESONANCE(capacity)                                                                        \
    "format: 1\n"                                                                                  \
    "parameters: {speed: [40, 52, 54, 60]}\n"                                                      \
    "components:\n"                                                                                \
    "  pump:\n"                                                                                    \
    "    capacity: " capacity "\n"                                                                 \
    "    failure_rate: 0.01 * speed + 8 * exp(-((speed - 53.37) / 0.0002)^2)\n"                    \
    "    repair_rate: 10\n"                                                                        \
    "system: pump\n"                                                                               \
    "demand: 70\n"

static const double IN_RESONANCE = 10 / 18.5337;

static fmss_row row_of_cell(method way, cell bounds)
{
    fmss_results results = {0};
    fmss_error error;
    row_writer out = {&results, NULL, &error, NULL};
    const row_heading heading = {"availability", way, .limits = {0, 1}};
    assert_ok(row_add(&out, &heading, (fmss_row){.subject = "system"}, &bounds), error);
    const fmss_row row = results.rows.items[0];
    arena_free(&results.memory);
    return row;
}

static cell found(caveat caveats, double safe_low, double safe_high)
{
    return (cell){{0.4, 0.6}, caveats, .has_safe_ends = true, .safe = {safe_low, safe_high}};
}

static void assert_row(fmss_row row, fmss_row_status status, interval bounds, interval safe)
{
    assert_int_equal(row.status, status);
    assert_bounds(&row, bounds.low, bounds.high, 0);
    assert_near(row.safe_lower, safe.low, 0);
    assert_near(row.safe_upper, safe.high, 0);
}

TEST(only_a_searched_row_has_safe_ends_outside_its_bounds)
{
    const interval attained = {0.4, 0.6};
    const interval safe = {0.3, 0.7};
    const caveat both = caveat_join(SEARCHED, ENCLOSED);
    assert_row(row_of_cell(EXTENSION, found(PROVED, 0.3, 0.7)), FMSS_EXACT, attained, attained);
    assert_row(row_of_cell(EXTENSION, found(ENCLOSED, 0, 1)), FMSS_ENCLOSED, attained, attained);
    assert_row(row_of_cell(EXTENSION, found(SEARCHED, 0.3, 0.7)), FMSS_SEARCHED, attained, safe);
    assert_row(row_of_cell(EXTENSION, found(both, 0.3, 0.7)), FMSS_ENCLOSED, safe, safe);
}

TEST(safe_ends_lie_between_the_bounds_and_the_limits)
{
    const interval attained = {0.4, 0.6};
    const cell unproved = {attained, SEARCHED, .has_safe_ends = false};
    assert_row(row_of_cell(EXTENSION, unproved), FMSS_SEARCHED, attained, (interval){0, 1});
    assert_row(row_of_cell(EXTENSION, found(SEARCHED, NAN, 2)), FMSS_SEARCHED, attained,
               (interval){0, 1});
    assert_row(row_of_cell(EXTENSION, found(SEARCHED, 0.41, 0.59)), FMSS_SEARCHED, attained,
               attained);
}

TEST(other_methods_have_no_safe_ends_and_enclose_no_search)
{
    const fmss_row index = row_of_cell(NORMALIZED, found(caveat_join(SEARCHED, ENCLOSED), 0, 1));
    assert_int_equal(index.status, FMSS_SEARCHED);
    assert_true(isnan(index.safe_lower) && isnan(index.safe_upper));
    const fmss_row sampled = row_of_cell(EXTENSION, found(SAMPLED, 0, 1));
    assert_true(isnan(sampled.safe_lower) && isnan(sampled.safe_upper));
}

TEST(an_enclosed_row_holds_what_the_search_missed)
{
    fmss_results *results = solve_text(RESONANCE("2 * speed"),
                                       (question){.methods = "extension", .alphas = NUMBERS(0)});
    const fmss_row *row = fmss_results_row(results, 0);
    assert_true(row->status != FMSS_SEARCHED);
    assert_true(row->lower <= IN_RESONANCE + 1e-6 && row->upper >= 10 / 10.4 - 1e-9);
    fmss_results_free(results);
}

/* The upper bound is 10 / (10.4 + 0.12 alpha). */
TEST(the_mean_over_levels_has_safe_ends)
{
    const double upper = 10 / 0.12 * log(10.52 / 10.4);
    fmss_results *results =
        solve_text(RESONANCE("100"),
                   (question){.methods = "extension", .alphas = NUMBERS(FMSS_MEAN), .nlopt = true});
    const fmss_row *row = fmss_results_row(results, 0);
    assert_true(row->safe_lower <= IN_RESONANCE + 1e-6 && row->safe_lower > 0.5);
    assert_true(row->safe_upper >= upper - 1e-9 && row->safe_upper < upper + 0.01);
    assert_true(row->safe_lower <= row->lower && row->upper <= row->safe_upper);
    fmss_results_free(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_a_searched_row_has_safe_ends_outside_its_bounds),
        cmocka_unit_test(safe_ends_lie_between_the_bounds_and_the_limits),
        cmocka_unit_test(other_methods_have_no_safe_ends_and_enclose_no_search),
        cmocka_unit_test(an_enclosed_row_holds_what_the_search_missed),
        cmocka_unit_test(the_mean_over_levels_has_safe_ends),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
