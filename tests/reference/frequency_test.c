/* The frequency of failures, against closed forms. */
#include <math.h>
#include <string.h>

#include "tests/reference/route.h"

#define HEAD "format: 1\ncomponents:\n"

static fmss_results *solve_at(const char *text, double time)
{
    return solve_text(
        text, (question){.measures = "frequency", .times = NUMBERS(time), .alphas = NUMBERS(0)});
}

static void assert_frequency(const char *text, double time, double lower, double upper,
                             fmss_row_status status)
{
    fmss_results *results = solve_at(text, time);
    assert_relative_bounds(fmss_results_row(results, 0), lower, upper, 1e-8);
    assert_int_equal(fmss_results_row(results, 0)->status, status);
    fmss_results_free(results);
}

static void the_smart_grid_has_its_reference_value(void **state)
{
    fmss_results *results =
        solve_file(EXAMPLES "smart-grid.yaml",
                   routed(state, (question){.measures = "frequency", .alphas = NUMBERS(0, 1)}));
    assert_bounds(find_row(results, "frequency", "system", "extension", FMSS_STEADY, 1), 0.072987,
                  0.072987, REFERENCE_TOLERANCE);

    /* It fails most often where any fault is a failure, and all rates are at their highest but the
     * derated diesel's further fall. */
    const fmss_row *widest = find_row(results, "frequency", NULL, NULL, FMSS_STEADY, 0);
    const double all_up = 0.6 / 0.66 * 0.35 / 0.4 / (1 + 0.1 + 0.1 * 0.01 / 0.25);
    assert_relative(widest->upper, all_up * 0.15, 1e-9);
    assert_int_equal(widest->status,
                     routed(state, (question){0}).nlopt ? FMSS_SEARCHED : FMSS_EXACT);
    fmss_results_free(results);
}

TEST(a_two_state_unit_fails_at_its_rate_while_it_is_up)
{
    const char *text = HEAD "  u: {capacity: 1, failure_rate: [1, 2], repair_rate: [3, 6]}\n"
                            "system: u\ndemand: 1\n";
    assert_frequency(text, FMSS_STEADY, 0.75, 1.5, FMSS_EXACT);
    assert_frequency(text, 0.5, 0.75 + 0.25 * exp(-2), 1.5 + 0.5 * exp(-4), FMSS_EXACT);
}

TEST(the_greatest_can_lie_inside_the_rates)
{
    /* 2 x / (1 + x)^2 for two in series. */
    assert_frequency(HEAD "  u: {capacity: 1, failure_rate: [0.25, 3], repair_rate: 1, count: 2}\n"
                          "system: series(u)\ndemand: 1\n",
                     FMSS_STEADY, 0.32, 0.5, FMSS_EXACT);
}

TEST(the_greatest_can_lie_inside_the_performances)
{
    /* Needing k of these gives k C(9, k) / 512, which is greatest at 5. */
    assert_frequency(HEAD "  u: {capacity: 1, failure_rate: 1, repair_rate: 1, count: 9}\n"
                          "system: parallel(u)\ndemand: [0.5, 7.5]\n",
                     FMSS_STEADY, 9.0 / 512, 630.0 / 512, FMSS_EXACT);
}

TEST(the_greatest_can_need_a_narrow_range_of_capacities)
{
    fmss_results *results = solve_at(
        HEAD "  a: {capacity: [16.6, 41.4], failure_rate: [0.139, 0.281], repair_rate: [1.27, 2]}\n"
             "  b: {capacity: [14.6, 34.7], failure_rate: [0.566, 0.832],"
             " repair_rate: [4.36, 7.58]}\n"
             "  c: {capacity: [21.9, 48.3], failure_rate: [0.365, 0.603],"
             " repair_rate: [0.294, 0.437]}\n"
             "system: parallel(a, b, c)\ndemand: [30.9, 42.4]\n",
        FMSS_STEADY);
    assert_bounds(fmss_results_row(results, 0), 0.020584, 0.858810, 5e-7);
    assert_int_equal(fmss_results_row(results, 0)->status, FMSS_EXACT);
    fmss_results_free(results);
}

TEST(a_demand_that_is_met_at_one_corner_counts)
{
    assert_frequency(HEAD "  a: {capacity: [0.5, 0.7], failure_rate: 1, repair_rate: 1}\n"
                          "  b: {capacity: [0.05, 0.1], failure_rate: 1, repair_rate: 1}\n"
                          "system: a + b\ndemand: [0.8, 0.9]\n",
                     FMSS_STEADY, 0, 0.5, FMSS_EXACT);
    assert_frequency(HEAD "  a: {capacity: 5, failure_rate: 1, repair_rate: 1}\n"
                          "system: a\ndemand: [0, 3]\n",
                     FMSS_STEADY, 0, 0.5, FMSS_EXACT);
}

TEST(a_network_is_proved_as_the_least_of_its_cuts_is)
{
#define BRIDGE                                                                                     \
    HEAD "  a: {capacity: [6, 12], failure_rate: 0.1, repair_rate: 2}\n"                           \
         "  b: {capacity: [7, 13], failure_rate: 0.2, repair_rate: 3}\n"                           \
         "  c: {capacity: [8, 14], failure_rate: 0.3, repair_rate: 4}\n"                           \
         "  d: {capacity: [9, 15], failure_rate: 0.4, repair_rate: 5}\n"                           \
         "  e: {capacity: [1, 16], failure_rate: 0.5, repair_rate: 6}\ndemand: [5, 14]\n"
    fmss_results *cuts =
        solve_at(BRIDGE "system: min(a + b, c + d, a + d + e, b + c + e)\n", FMSS_STEADY);
    assert_frequency(BRIDGE "system: water\nnetworks:\n  water:\n    from: w\n    to: t\n"
                            "    links: {w -> n: a, w -> s: b, n -> t: c, s -> t: d, n <-> s: e}\n",
                     FMSS_STEADY, fmss_results_row(cuts, 0)->lower,
                     fmss_results_row(cuts, 0)->upper, FMSS_EXACT);
    fmss_results_free(cuts);
}

/* It works up to a load of 2, where it fails at a rate of 2. */
TEST(a_load_can_move_both_the_demand_and_a_rate)
{
    fmss_results *results = solve_at("format: 1\nparameters: {load: [1, 3.3]}\ncomponents:\n"
                                     "  a: {capacity: 2, failure_rate: load, repair_rate: 1}\n"
                                     "system: a\ndemand: load\n",
                                     FMSS_STEADY);
    assert_relative_bounds(fmss_results_row(results, 0), 0, 2.0 / 3, 1e-6);
    assert_int_equal(fmss_results_row(results, 0)->status, FMSS_EXACT);
    fmss_results_free(results);
}

/* The units start differently, so all their joint states are told apart. */
TEST(a_system_with_too_many_states_is_searched_and_has_safe_ends)
{
    char text[4096] =
        "system: a + b + c + d + e + f + g + h + i + j + k\ndemand: [1.5, 7.5]\n" HEAD;
    for (int i = 0; i < 11; i++)
        (void)snprintf(text + strlen(text), sizeof text - strlen(text),
                       "  %c: {states: {down: 0, up: 1}, rates: {up -> down: 1, down -> up: 1},"
                       " initial: {down: %g, up: %g}}\n",
                       'a' + i, i / 16.0, 1 - i / 16.0);
    fmss_results *results = solve_at(text, FMSS_STEADY);
    const fmss_row *row = fmss_results_row(results, 0);
    assert_relative_bounds(row, 110.0 / 2048, 2772.0 / 2048, 1e-8);
    assert_int_equal(row->status, FMSS_SEARCHED);
    assert_true(row->safe_lower <= row->lower && row->upper <= row->safe_upper);
    assert_true(row->safe_upper <= 11);
    fmss_results_free(results);
}

/* Of a group whose units are repaired at a rate of one. */
static double group_frequency(double n, double k, double failure)
{
    double ways = 1;
    for (size_t i = 1; (double)i <= k; i++)
        ways *= (n - k + (double)i) / (double)i;
    return k * failure * ways * pow(failure, n - k) / pow(1 + failure, n);
}

TEST(small_frequencies_keep_their_digits)
{
    const double seldom_down = group_frequency(200, 180, 1e-4);
    const double seldom_up = group_frequency(200, 180, 1);
    assert_frequency(HEAD "  u: {capacity: 1, failure_rate: 1e-4, repair_rate: 1, count: 200}\n"
                          "system: parallel(u)\ndemand: 180\n",
                     FMSS_STEADY, seldom_down, seldom_down, FMSS_EXACT);
    assert_frequency(HEAD "  u: {capacity: 1, failure_rate: 1, repair_rate: 1, count: 200}\n"
                          "system: k_of_n(180, u)\ndemand: 1\n",
                     FMSS_STEADY, seldom_up, seldom_up, FMSS_EXACT);
}

#define SLOW_UNIT "  a: {capacity: 1, failure_rate: 1e-7, repair_rate: 1e-7}\n"

TEST(fast_units_keep_their_digits_beside_a_slow_one)
{
    const double fast = group_frequency(6, 1, 1e-3) * 1e9;
    const double both = (1e-7 + fast) / 2;
    assert_relative(both, 5.298206e-8, 1e-7);
    assert_frequency(HEAD SLOW_UNIT
                     "  b: {count: 6, capacity: 1, failure_rate: 1e6, repair_rate: 1e9}\n"
                     "system: series(a, parallel(b))\ndemand: 1\n",
                     FMSS_STEADY, both, both, FMSS_EXACT);

    fmss_results *results = solve_at(
        HEAD SLOW_UNIT "  b: {count: 6, capacity: 1, failure_rate: [5e5, 1e6], repair_rate: 1e9}\n"
                       "system: series(a, parallel(b))\ndemand: 1\n",
        FMSS_STEADY);
    assert_relative_bounds(fmss_results_row(results, 0),
                           (1e-7 + group_frequency(6, 1, 5e-4) * 1e9) / 2, both, 1e-8);
    fmss_results_free(results);
}

/* Of 24 units that differ, so that no list holds their states. */
TEST(lost_digits_are_never_exact)
{
    char text[4096] = HEAD SLOW_UNIT;
    char sum[256] = "0";
    double all_down = 1;
    for (size_t i = 1; i <= 24; i++) {
        (void)snprintf(text + strlen(text), sizeof text - strlen(text),
                       "  b%zu: {capacity: 1, failure_rate: %zue7, repair_rate: 1e9}\n", i, i);
        (void)snprintf(sum + strlen(sum), sizeof sum - strlen(sum), " + b%zu", i);
        all_down *= (double)i / (100 + (double)i);
    }
    (void)snprintf(text + strlen(text), sizeof text - strlen(text),
                   "system: series(a, %s)\ndemand: 1\n", sum);
    const double expected = (1e-7 + all_down * 24e9) / 2;
    fmss_results *results = solve_at(text, FMSS_STEADY);
    const fmss_row *row = fmss_results_row(results, 0);
    assert_int_equal(row->status, FMSS_ENCLOSED);
    assert_true(row->lower <= expected && expected <= row->upper && row->upper < 1e-3);
    fmss_results_free(results);
}

TEST(a_repair_can_be_a_failure)
{
    /* It works while exactly one is up, and then any move fails it. */
    const double flow = 0.75 * 0.2 * (1 + 8) + 0.25 * 0.8 * (3 + 2);
    assert_frequency(HEAD "  a: {capacity: 1, failure_rate: 1, repair_rate: 3}\n"
                          "  b: {capacity: 1, failure_rate: 2, repair_rate: 8}\n"
                          "system: abs(a - b)\ndemand: 1\n",
                     FMSS_STEADY, flow, flow, FMSS_EXACT);
}

TEST(an_ageing_unit_fails_with_its_density)
{
    const double density = 1.5 * exp(-1.5 * 1.5 / 2);
    assert_frequency(HEAD "  u:\n    states: {down: 0, up: 1}\n    rates: {up -> down: age}\n"
                          "    maintenance: {every: 2, moves: {down: up}}\nsystem: u\ndemand: 1\n",
                     5.5, density, density, FMSS_EXACT);
}

/* Each level takes a bound over the demand, so the mean cannot afford many. */
TEST(the_mean_over_the_levels_of_an_observed_rate_settles)
{
    const char *text = HEAD "  u: {capacity: 1, failure_rate: 'observed(0, 10)', repair_rate: 1}\n"
                            "  v: {capacity: 1, failure_rate: 0, repair_rate: 1}\n"
                            "system: parallel(u, v)\ndemand: [1.2, 1.8]\n";
    double upper = 0;
    for (size_t i = 0; i < 100000; i++) {
        const double rate = -log(fmax(((double)i + 0.5) / 100000, 0.01) / 2) / 10;
        upper += rate / (1 + rate) / 100000;
    }
    fmss_results *results =
        solve_text(text, (question){.measures = "frequency", .alphas = NUMBERS(FMSS_MEAN)});
    assert_bounds(fmss_results_row(results, 0), 0, upper, 1e-8);
    assert_int_equal(fmss_results_row(results, 0)->status, FMSS_EXACT);
    fmss_results_free(results);
}

TEST(a_demand_table_is_refused)
{
    fmss_model *model = load_model(EXAMPLES "rts79.yaml");
    fmss_results *results = NULL;
    fmss_error error;
    assert_int_equal(try_solve(model, (question){.measures = "frequency"}, &results, &error),
                     FMSS_BAD_INPUT);
    assert_contains(error.message, "rts79.yaml:");
    assert_contains(error.message, "frequency needs a demand that is no table");
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        by_both_routes(the_smart_grid_has_its_reference_value),
        cmocka_unit_test(a_two_state_unit_fails_at_its_rate_while_it_is_up),
        cmocka_unit_test(the_greatest_can_lie_inside_the_rates),
        cmocka_unit_test(the_greatest_can_lie_inside_the_performances),
        cmocka_unit_test(the_greatest_can_need_a_narrow_range_of_capacities),
        cmocka_unit_test(a_demand_that_is_met_at_one_corner_counts),
        cmocka_unit_test(a_network_is_proved_as_the_least_of_its_cuts_is),
        cmocka_unit_test(a_load_can_move_both_the_demand_and_a_rate),
        cmocka_unit_test(a_system_with_too_many_states_is_searched_and_has_safe_ends),
        cmocka_unit_test(small_frequencies_keep_their_digits),
        cmocka_unit_test(fast_units_keep_their_digits_beside_a_slow_one),
        cmocka_unit_test(lost_digits_are_never_exact),
        cmocka_unit_test(a_repair_can_be_a_failure),
        cmocka_unit_test(an_ageing_unit_fails_with_its_density),
        cmocka_unit_test(the_mean_over_the_levels_of_an_observed_rate_settles),
        cmocka_unit_test(a_demand_table_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
