/* Extremes to which no slope leads, so that only a proof finds them. */
#include "tests/support/solve.h"

static void assert_exact(const fmss_row *row, double lower, double upper)
{
    assert_int_equal(row->status, FMSS_EXACT);
    assert_relative_bounds(row, lower, upper, 2e-6);
}

/* The failure rate is 0.4 at the least speed, and 8.5337 in the resonance. */
TEST(a_resonance_in_a_value_that_sets_a_capacity_too)
{
    fmss_results *results =
        solve_text("format: 1\n"
                   "parameters: {speed: [40, 50, 60]}\n"
                   "components:\n"
                   "  pump:\n"
                   "    capacity: 2 * speed\n"
                   "    failure_rate: 0.01 * speed + 8 * exp(-((speed - 53.37) / 0.02)^2)\n"
                   "    repair_rate: 10\n"
                   "system: pump\n"
                   "demand: 70\n",
                   (question){.methods = "extension", .alphas = NUMBERS(0)});
    const fmss_row *row = fmss_results_row(results, 0);
    assert_int_not_equal(row->status, FMSS_SEARCHED);
    assert_relative_bounds(row, 10 / 18.5337, 10 / 10.4, 2e-6);
    fmss_results_free(results);
}

static fmss_results *solve_spike(number_list alphas)
{
    return solve_text("format: 1\n"
                      "parameters: {x: [1, 1.37, 3]}\n"
                      "components:\n"
                      "  unit:\n"
                      "    capacity: 1\n"
                      "    failure_rate: 0.1 + 5 * exp(-((x - 1.37) / 0.001)^2)\n"
                      "    repair_rate: 2\n"
                      "system: unit\n"
                      "demand: 1\n",
                      (question){.methods = "extension", .alphas = alphas});
}

TEST(a_spike_at_the_peak_is_in_every_cut)
{
    fmss_results *both = solve_spike(NUMBERS(0, 1));
    fmss_results *alone = solve_spike(NUMBERS(0));
    assert_exact(fmss_results_row(both, 0), 2 / 7.1, 2 / 2.1);
    assert_exact(fmss_results_row(both, 1), 2 / 7.1, 2 / 7.1);
    assert_exact(fmss_results_row(alone, 0), 2 / 7.1, 2 / 2.1);
    fmss_results_free(both);
    fmss_results_free(alone);
}

/* It has over 2,000 working states, and so a search has few starts. */
TEST(a_valley_in_the_wear_of_a_large_chain)
{
    fmss_results *results =
        solve_text("format: 1\n"
                   "parameters: {x: [0, 0.5, 1]}\n"
                   "definitions:\n"
                   "  wear: 1 + 0.5 * x^2 - 0.7 * exp(-((x - 0.75) / 0.08)^2)\n"
                   "components:\n"
                   "  a: {count: 50, capacity: 1, failure_rate: wear, repair_rate: 0.05}\n"
                   "  b: {count: 50, capacity: 1, failure_rate: 0.8 * wear, repair_rate: 0.1}\n"
                   "system: parallel(a, b)\n"
                   "demand: 20\n",
                   (question){.measures = "mttf", .alphas = NUMBERS(0)});
    const fmss_row *row = fmss_results_row(results, 0);
    assert_bounds(row, 1.34343, 4.19306, 1e-5);
    assert_true(row->safe_lower > 1.3 && row->safe_upper < 4.3);
    fmss_results_free(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_resonance_in_a_value_that_sets_a_capacity_too),
        cmocka_unit_test(a_spike_at_the_peak_is_in_every_cut),
        cmocka_unit_test(a_valley_in_the_wear_of_a_large_chain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
