/* Extremes to which no slope leads, so that only a proof finds them. */
#include <float.h>
#include <stdio.h>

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

/* The pulse has no height at the peak, nor in the middle of the box. */
TEST(a_mean_holds_a_pulse_that_only_the_ends_of_a_cut_have)
{
    static const char *const PARAMETERS[] = {"[0, 1, 2]", "2"};
    fmss_results *results[2];
    for (size_t i = 0; i < 2; i++) {
        char text[300];
        (void)snprintf(text, sizeof text,
                       "format: 1\nparameters: {p: %s}\ncomponents:\n  u:\n    capacity: 1\n"
                       "    failure_rate: 0.01 + abs(p - 1) * if(abs(t - 860) < 5, 5, 0)\n"
                       "    repair_rate: 1\nsystem: u\ndemand: 1\n",
                       PARAMETERS[i]);
        results[i] = solve_text(text, (question){.measures = "mean_availability",
                                                 .times = NUMBERS(1000),
                                                 .alphas = NUMBERS(0)});
    }
    const double without = 1 - 0.01 / 1.01 * (1 - 1 / 1010.0);
    assert_near(fmss_results_row(results[1], 0)->lower, 0.981193, 1e-6);
    assert_exact(fmss_results_row(results[0], 0), fmss_results_row(results[1], 0)->lower, without);
    fmss_results_free(results[0]);
    fmss_results_free(results[1]);
}

static fmss_row widest(const char *unit, const char *measure)
{
    char text[400];
    (void)snprintf(
        text, sizeof text,
        "format: 1\nparameters: {p: [0, 1, 2]}\ncomponents:\n  u: {%s}\nsystem: u\ndemand: 1\n",
        unit);
    fmss_results *results = solve_text(
        text, (question){.measures = measure, .methods = "extension", .alphas = NUMBERS(0)});
    const fmss_row row = *fmss_results_row(results, 0);
    fmss_results_free(results);
    return row;
}

TEST(an_mttf_is_infinite_where_the_least_chance_never_fails)
{
    const fmss_row row = widest(
        "capacity: 1, repair_rate: 1, failure_rate: 'if(t < 100, 1, max(0, 1 - 2 * abs(p - 1)))'",
        "mttf");
    assert_near(row.lower, 1, 1e-9);
    assert_true(row.upper > DBL_MAX);
}

/* At its least, m = (1 + 0.2 h) / 0.22 from the best state, and h = (1 + m) / 1.3 from the next. */
TEST(an_mttf_is_proved_where_cuts_start_at_zero)
{
    const fmss_row row =
        widest("states: {down: 0, half: 1, up: 2}, rates: {up -> half: [0, 0.1, 0.2], "
               "half -> down: [0, 0.1, 0.3], half -> up: [1, 2, 3], up -> down: [0, 0.01, 0.02]}",
               "mttf");
    assert_int_equal(row.status, FMSS_EXACT);
    assert_relative(row.lower, 1.5 / (0.22 * 1.3 - 0.2), 1e-9);
    assert_true(row.upper > DBL_MAX);
}

TEST(a_limit_is_proved_among_several_closed_classes)
{
    const fmss_row row = widest("states: {dead: 0, down: 0, up: 1, new: 1}, initial: new, rates: "
                                "{new -> dead: 0.02 * (1 + p), "
                                "new -> up: 1, up -> down: 0.1, down -> up: 1 + p}",
                                "availability");

    /* It is x / (x + 0.1) / (1 + 0.02 x) for x = 1 + p, which is greatest at the root of 5. */
    assert_exact(&row, 1 / 1.1 / 1.02, sqrt(5) / (sqrt(5) + 0.1) / (1 + 0.02 * sqrt(5)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_resonance_in_a_value_that_sets_a_capacity_too),
        cmocka_unit_test(a_spike_at_the_peak_is_in_every_cut),
        cmocka_unit_test(a_valley_in_the_wear_of_a_large_chain),
        cmocka_unit_test(a_mean_holds_a_pulse_that_only_the_ends_of_a_cut_have),
        cmocka_unit_test(an_mttf_is_infinite_where_the_least_chance_never_fails),
        cmocka_unit_test(an_mttf_is_proved_where_cuts_start_at_zero),
        cmocka_unit_test(a_limit_is_proved_among_several_closed_classes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
