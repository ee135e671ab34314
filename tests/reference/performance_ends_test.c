/* No bound rests on an end of a performance that is not proved. */
#include <stdio.h>

#include "tests/support/solve.h"

/* It is 1 all over, but no interval can tell: the values of x and y span a plane. */
#define LEVEL "exp(x + y) / (exp(x) * exp(y))"

/* Its peak of 1 is too narrow for any search. */
#define SPIKE "exp(-((x - 1.2345) / 1e-5)^2 - ((y - 1.7654) / 1e-5)^2)"

static fmss_results *solve_pump(const char *capacity, const char *demand, const char *measures,
                                double alpha)
{
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "format: 1\nparameters: {x: [1, 1.5, 2], y: [1, 1.5, 2]}\ncomponents:\n"
                   "  pump: {capacity: '%s', failure_rate: 1, repair_rate: 9}\n"
                   "system: pump\ndemand: %s\n",
                   capacity, demand);
    return solve_text(
        text, (question){.measures = measures, .methods = "extension", .alphas = NUMBERS(alpha)});
}

static const fmss_row *row_of(const fmss_results *results, const char *quantity)
{
    return find_row(results, quantity, "system", "extension", FMSS_STEADY, 0);
}

TEST(a_narrow_peak_is_found_in_a_capacity_and_in_a_demand)
{
    const char *formulas[][2] = {{"1 + " SPIKE, "1.9"}, {"2", "1.1 + " SPIKE}};
    for (size_t i = 0; i < COUNT_OF(formulas); i++) {
        fmss_results *results = solve_pump(formulas[i][0], formulas[i][1], "availability,mttf", 0);
        assert_bounds(row_of(results, "availability"), 0, 0.9, 1e-12);
        assert_bounds(row_of(results, "mttf"), 0, 1, 1e-9);
        assert_int_equal(row_of(results, "availability")->status, FMSS_EXACT);
        fmss_results_free(results);
    }
}

TEST(an_end_that_escapes_a_proof_is_enclosed_closely)
{
    fmss_results *results = solve_pump(LEVEL, "0.5", "performance,state_performance", 0);
    const fmss_row *mean = row_of(results, "performance");
    assert_int_equal(mean->status, FMSS_ENCLOSED);
    assert_true(mean->lower <= 0.9 && mean->upper >= 0.9);
    assert_bounds(mean, 0.9, 0.9, 0.01);

    const fmss_row *up = find_row(results, "state_performance", "pump/up", NULL, FMSS_STEADY, 0);
    assert_int_equal(up->status, FMSS_SEARCHED);
    assert_bounds(up, 1, 1, 1e-12);
    assert_true(up->safe_lower < 1 && up->safe_lower > 0.99);
    assert_true(up->safe_upper > 1 && up->safe_upper < 1.01);
    fmss_results_free(results);
}

TEST(such_an_end_counts_only_near_the_demand)
{
    fmss_results *results = solve_pump(LEVEL, "0.9", "availability", 0);
    assert_int_equal(row_of(results, "availability")->status, FMSS_EXACT);
    assert_bounds(row_of(results, "availability"), 0.9, 0.9, 1e-12);
    fmss_results_free(results);
}

TEST(a_peak_that_the_budget_misses_is_inside_the_bounds)
{
    fmss_results *results =
        solve_pump(LEVEL " + 1e-6 * " SPIKE, "1.0000005", "availability,mttf", 0);
    assert_bounds(row_of(results, "availability"), 0, 0.9, 1e-12);
    assert_bounds(row_of(results, "mttf"), 0, 1, 1e-9);
    assert_int_equal(row_of(results, "availability")->status, FMSS_ENCLOSED);
    assert_int_equal(row_of(results, "mttf")->status, FMSS_ENCLOSED);
    fmss_results_free(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_narrow_peak_is_found_in_a_capacity_and_in_a_demand),
        cmocka_unit_test(an_end_that_escapes_a_proof_is_enclosed_closely),
        cmocka_unit_test(such_an_end_counts_only_near_the_demand),
        cmocka_unit_test(a_peak_that_the_budget_misses_is_inside_the_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
