/* The mean availability over [0, t], against reference values and closed forms. */
#include <math.h>

#include "tests/support/solve.h"

#define MEAN "mean_availability"

static fmss_results *means(const char *text, number_list times)
{
    return solve_text(
        text, (question){.measures = MEAN, .times = times, .alphas = NUMBERS(0), .explain = true});
}

static const fmss_row *mean_at(const fmss_results *results, double time, double alpha)
{
    return find_row(results, MEAN, "system", "extension", time, alpha);
}

static void assert_mean(const char *text, double time, double expected)
{
    fmss_results *results = means(text, NUMBERS(time));
    assert_bounds(mean_at(results, time, 0), expected, expected, 2e-9);
    fmss_results_free(results);
}

TEST(the_examples_have_their_reference_values)
{
    fmss_results *grid =
        solve_file(EXAMPLES "smart-grid.yaml", (question){.measures = MEAN,
                                                          .times = NUMBERS(0, 10, FMSS_STEADY),
                                                          .alphas = NUMBERS(0, 1)});
    assert_bounds(mean_at(grid, 0, 0), 1, 1, 0);
    assert_bounds(mean_at(grid, 10, 1), 0.845710, 0.845710, 1e-6);
    assert_bounds(mean_at(grid, FMSS_STEADY, 1), 0.794913, 0.794913, 1e-6);
    assert_int_equal(mean_at(grid, 10, 0)->status, FMSS_EXACT);
    fmss_results_free(grid);

    fmss_results *compressor =
        solve_file(EXAMPLES "ageing-compressor.yaml",
                   (question){.measures = MEAN, .times = NUMBERS(12), .alphas = NUMBERS(1)});
    assert_bounds(mean_at(compressor, 12, 1), 0.992779, 0.992779, 1e-6);
    fmss_results_free(compressor);
}

TEST(nlopt_finds_the_bounds_that_are_proved)
{
    question asked = {.measures = MEAN, .times = NUMBERS(10), .alphas = NUMBERS(0)};
    fmss_results *proved = solve_file(EXAMPLES "smart-grid.yaml", asked);
    asked.nlopt = true;
    fmss_results *split = solve_file(EXAMPLES "smart-grid.yaml", asked);
    const fmss_row *row = mean_at(proved, 10, 0);
    assert_bounds(mean_at(split, 10, 0), row->lower, row->upper, 1e-9);
    fmss_results_free(proved);
    fmss_results_free(split);
}

TEST(a_stiff_unit_has_its_closed_form_whatever_the_other_times)
{
    const char *const text = "format: 1\ncomponents: {u: {capacity: 1, failure_rate: 1e6, "
                             "repair_rate: 3e6}}\nsystem: u\ndemand: 1\n";
    const number_list times = NUMBERS(1e-12, 3e-7, 1e-3, 1, 256, 1e9);
    fmss_results *together = means(text, times);
    for (size_t i = 0; i < times.count; i++) {
        const double t = times.values[i];
        fmss_results *alone = means(text, NUMBERS(t));
        const fmss_row *row = mean_at(alone, t, 0);
        assert_near(row->lower, 0.75 - 0.25 * expm1(-4e6 * t) / (4e6 * t), 1e-9);
        assert_bounds(mean_at(together, t, 0), row->lower, row->upper, 0);
        fmss_results_free(alone);
    }
    fmss_results_free(together);
}

TEST(a_brief_dip_that_leaves_no_trace_is_counted)
{
    assert_mean("format: 1\ncomponents:\n  u:\n    states: {new: 2, down: 0, old: 1}\n"
                "    rates: {new -> down: 1e7, down -> old: 1e6}\nsystem: u\ndemand: 1\n",
                1, 1 - 1e-6);
}

/* The integral of exp(-sqrt(age)). */
static double time_alive(double age)
{
    return 2 - 2 * (1 + sqrt(age)) * exp(-sqrt(age));
}

TEST(a_singular_hazard_is_followed_through_its_renewals)
{
    assert_mean("format: 1\ncomponents:\n  u:\n    states: {down: 0, up: 1}\n"
                "    rates: {up -> down: 0.5 / sqrt(age)}\n"
                "    maintenance: {every: 3, moves: {down: up}}\nsystem: u\ndemand: 1\n",
                7, (2 * time_alive(3) + time_alive(1)) / 7);
}

TEST(two_intervals_of_maintenance_interleave)
{
    double sum = 0;
    for (int tenth = 0; tenth < 13; tenth++)
        sum += exp(-0.1 * (tenth % 3) - 0.2 * (tenth % 2)) * -expm1(-0.3) / 3;
    assert_mean("format: 1\ncomponents:\n"
                "  a:\n    states: {down: 0, up: 1}\n    rates: {up -> down: 1}\n"
                "    maintenance: {every: 0.3, moves: {down: up}}\n"
                "  b:\n    states: {down: 0, up: 1}\n    rates: {up -> down: 2}\n"
                "    maintenance: {every: 0.2, moves: {down: up}}\n"
                "system: series(a, b)\ndemand: 1\n",
                1.3, sum / 1.3);
}

TEST(a_short_outage_between_the_nodes_is_counted)
{
    /* Each end of the outage fades at the rate 1e5, toward 1 / 2 and toward 1. */
    assert_mean("format: 1\ncomponents:\n  u:\n    states: {down: 0, up: 1}\n    rates:\n"
                "      up -> down: if(abs(t - 5) < 0.001, 5e4, 0)\n"
                "      down -> up: if(abs(t - 5) < 0.001, 5e4, 1e5)\nsystem: u\ndemand: 1\n",
                10, 1 - 0.001 / 10);
}

/* Both rates are x. The unit works only in the middle state, with the probability x t exp(-x t). */
static double mean_in_the_middle(double x)
{
    return (1 - (1 + x) * exp(-x)) / x;
}

TEST(one_point_serves_the_whole_span_and_may_lie_inside)
{
    fmss_results *results =
        means("format: 1\nparameters: {x: [1, 8]}\ncomponents:\n  u:\n"
              "    states: {cold: 0, warm: 1, spent: 0}\n    initial: cold\n"
              "    rates: {cold -> warm: x, warm -> spent: x}\nsystem: u\ndemand: 1\n",
              NUMBERS(1));
    const double best = 1.7932821329; /* Where exp(x) = 1 + x + x^2. */
    const fmss_row *row = mean_at(results, 1, 0);
    assert_bounds(row, mean_in_the_middle(8), mean_in_the_middle(best), 1e-9);
    assert_int_equal(row->status, FMSS_EXACT);
    assert_near(find_witness(row, "x")->at_lower, 8, 0);
    assert_near(find_witness(row, "x")->at_upper, best, 1e-3);
    fmss_results_free(results);
}

TEST(the_ends_of_a_rate_do_not_suffice_for_a_mean)
{
    /* The system works while just one of the two does: a rate helps early, and harms late. */
    fmss_results *results = means("format: 1\nparameters: {x: [0.001, 30]}\ncomponents:\n"
                                  "  a:\n    states: {down: 0, up: 1}\n    rates: {up -> down: x}\n"
                                  "  b:\n    states: {down: 0, up: 1}\n    rates: {up -> down: 1}\n"
                                  "system: abs(a - b)\ndemand: 1\n",
                                  NUMBERS(3));
    double least = 1;
    for (int step = 1; step <= 30000; step++) {
        const double x = step * 1e-4;
        least =
            fmin(least, (-expm1(-3 * x) / x - expm1(-3) + 2 * expm1(-3 * (x + 1)) / (x + 1)) / 3);
    }
    const fmss_row *row = mean_at(results, 3, 0);
    assert_near(row->lower, least, 1e-9);
    assert_int_equal(row->status, FMSS_EXACT);
    fmss_results_free(results);
}

TEST(fuzzy_probabilities_still_go_by_their_vertices)
{
    fmss_results *results =
        means("format: 1\ncomponents:\n"
              "  a: {states: [0, 1, 2], probabilities: [[0.1, 0.3], [0.2, 0.5], [0.3, 0.6]]}\n"
              "  b:\n    states: {down: 0, up: 1}\n    rates: {up -> down: 1}\n"
              "system: 1 - abs(a + b - 2)\ndemand: 1\n",
              NUMBERS(1));
    const double up = -expm1(-1);
    const fmss_row *row = mean_at(results, 1, 0);
    assert_bounds(row, 0.2 * up + 0.5 * (1 - up), 0.5 * up + 0.4 * (1 - up), 1e-9);
    assert_int_equal(row->status, FMSS_EXACT);
    fmss_results_free(results);
}

TEST(a_subsystem_is_refused)
{
    fmss_model *model = load_model(EXAMPLES "nested-grid.yaml");
    fmss_results *results = NULL;
    fmss_error error;
    assert_int_equal(
        try_solve(model, (question){.measures = MEAN, .times = NUMBERS(1)}, &results, &error),
        FMSS_BAD_INPUT);
    assert_contains(error.message, "subsystem");
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_examples_have_their_reference_values),
        cmocka_unit_test(nlopt_finds_the_bounds_that_are_proved),
        cmocka_unit_test(a_stiff_unit_has_its_closed_form_whatever_the_other_times),
        cmocka_unit_test(a_brief_dip_that_leaves_no_trace_is_counted),
        cmocka_unit_test(a_singular_hazard_is_followed_through_its_renewals),
        cmocka_unit_test(two_intervals_of_maintenance_interleave),
        cmocka_unit_test(a_short_outage_between_the_nodes_is_counted),
        cmocka_unit_test(one_point_serves_the_whole_span_and_may_lie_inside),
        cmocka_unit_test(the_ends_of_a_rate_do_not_suffice_for_a_mean),
        cmocka_unit_test(fuzzy_probabilities_still_go_by_their_vertices),
        cmocka_unit_test(a_subsystem_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
