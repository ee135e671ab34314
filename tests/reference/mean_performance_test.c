/* The mean performance of two units in parallel, against its closed form. */
#include <math.h>
#include <stdio.h>

#include "tests/support/solve.h"

#define MEAN "mean_performance"
#define UNITS                                                                                      \
    "format: 1\nparameters: {n: 2, repair: 8}\ncomponents:\n"                                      \
    "  a: {count: n, capacity: [40, 50, 55], failure_rate: [1, 2, 4], repair_rate: repair}\n"      \
    "  b: {capacity: 30, failure_rate: 1, repair_rate: 3}\n"                                       \
    "system: parallel(a, b)\ndemand: 60\n"

/* The share of [0, t] for which a unit that starts up is up. */
static double uptime(double failure, double repair, double t)
{
    const double pace = failure + repair;
    return (repair - failure * expm1(-pace * t) / (pace * t)) / pace;
}

static double output(double count, double capacity, double failure, double t)
{
    return count * capacity * uptime(failure, 8, t) + 30 * uptime(1, 3, t);
}

TEST(it_has_bounds_by_both_routes)
{
    for (size_t papers = 0; papers < 2; papers++) {
        fmss_results *results = solve_text(UNITS, (question){.measures = MEAN,
                                                             .times = NUMBERS(0, 0.3, FMSS_STEADY),
                                                             .alphas = NUMBERS(0, 1),
                                                             .cvode = papers,
                                                             .nlopt = papers});
        const fmss_row *row = find_row(results, MEAN, "system", "extension", 0.3, 0);
        assert_relative_bounds(row, output(2, 40, 4, 0.3), output(2, 55, 1, 0.3), 1e-8);
        assert_int_equal(row->status, papers ? FMSS_SEARCHED : FMSS_EXACT);
        assert_bounds(find_row(results, MEAN, "system", NULL, 0, 0), 110, 140, 1e-12);
        assert_bounds(find_row(results, MEAN, "system", NULL, FMSS_STEADY, 1), 102.5, 102.5, 1e-12);
        fmss_results_free(results);
    }
}

TEST(its_digits_do_not_depend_on_the_unit)
{
    const double sizes[] = {1e-9, 1e12};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        char text[200];
        (void)snprintf(text, sizeof text,
                       "format: 1\ncomponents: {u: {capacity: %g, failure_rate: 20, repair_rate: "
                       "30}}\nsystem: u\ndemand: 0\n",
                       sizes[i]);
        fmss_results *results = solve_text(
            text, (question){.measures = MEAN, .times = NUMBERS(2), .alphas = NUMBERS(1)});
        const double expected = sizes[i] * uptime(20, 30, 2);
        assert_relative_bounds(fmss_results_row(results, 0), expected, expected, 1e-8);
        fmss_results_free(results);
    }
}

TEST(it_has_importance)
{
    const double t = 0.3;
    fmss_model *model = parse_model(UNITS);
    fmss_results *results = importance_of(
        model, (question){.measures = MEAN, .times = NUMBERS(t), .alphas = NUMBERS(0)});
    assert_bounds(find_row(results, "birnbaum", "a", NULL, t, 0), 40, 55, 1e-6);
    assert_bounds(find_row(results, "birnbaum", "b", NULL, t, 0), 30, 30, 1e-6);

    const double by_capacity = 2 * uptime(2, 8, t);
    const double by_rate = (output(2, 50, 2 + 1e-5, t) - output(2, 50, 2 - 1e-5, t)) / 2e-5;
    assert_relative_bounds(find_row(results, "derivative", "a.capacity", NULL, t, 1), by_capacity,
                           by_capacity, 1e-5);
    assert_relative_bounds(find_row(results, "derivative", "a.failure_rate", NULL, t, 1), by_rate,
                           by_rate, 1e-5);

    const double share = 1 - (output(2, 55, 2, t) - output(2, 40, 2, t)) /
                                 (output(2, 55, 1, t) - output(2, 40, 4, t));
    assert_bounds(find_row(results, "width_reduction", "a.failure_rate", NULL, t, 0), share, share,
                  1e-7);
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(it_has_plans)
{
    fmss_model *model =
        parse_model(UNITS "plan:\n  choose: {n: {range: [1, 9]}}\n  cost: 10 * n\n"
                          "  require: {measure: mean_performance, at_least: 145, time: 0.3}\n");
    fmss_results *results = NULL;
    fmss_error error;
    assert_true(output(4, 40, 4, 0.3) > 145 && output(3, 40, 4, 0.3) < 145);
    assert_ok(fmss_plan(model, NULL, &results, &error), error);
    const fmss_row *decision = find_row(results, "decision", "n", NULL, 0.3, 0);
    assert_bounds(decision, 4, 4, 0);
    assert_int_equal(decision->status, FMSS_EXACT);
    assert_true(fmss_results_met(results));
    fmss_results_free(results);
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_has_bounds_by_both_routes),
        cmocka_unit_test(its_digits_do_not_depend_on_the_unit),
        cmocka_unit_test(it_has_importance),
        cmocka_unit_test(it_has_plans),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
