/* Structures and expressions whose bounds are known in closed form. */
#include "tests/reference/route.h"

static const double tolerance = 1e-9;

static fmss_results *solve_structure(void **state, const char *text)
{
    const question asked = {.measures = "availability,performance,deficiency",
                            .methods = "extension",
                            .alphas = NUMBERS(0, 1),
                            .explain = true};
    return solve_text(text, routed(state, asked));
}

static const fmss_row *measure(const fmss_results *results, const char *quantity, double alpha)
{
    return find_row(results, quantity, "system", "extension", FMSS_STEADY, alpha);
}

static void assert_by_every_method(void **state, const char *text, double expected)
{
    fmss_results *results = solve_text(
        text, routed(state, (question){.methods = ALL_METHODS, .alphas = NUMBERS(0, 1)}));
    assert_int_equal(fmss_results_row_count(results), 6 * 2);
    for (size_t i = 0; i < fmss_results_row_count(results); i++)
        assert_bounds(fmss_results_row(results, i), expected, expected, tolerance);
    fmss_results_free(results);
}

/* In binary, their sum falls just short of 0.8. */
#define SEVEN_TENTHS_AND_ONE                                                                       \
    "format: 1\n"                                                                                  \
    "components:\n"                                                                                \
    "  large: {capacity: 0.7, unavailability: 0.1}\n"                                              \
    "  small: {capacity: 0.1, unavailability: 0.2}\n"                                              \
    "system: parallel(large, small)\n"

TEST(a_tie_meets_the_demand)
{
    assert_by_every_method(state, SEVEN_TENTHS_AND_ONE "demand: 0.8", 0.9 * 0.8);
}

TEST(a_near_miss_does_not)
{
    assert_by_every_method(state, SEVEN_TENTHS_AND_ONE "demand: 0.800000001", 0);
}

/* Interval arithmetic would give [1, 9], and the corners alone [3, 3]. */
TEST(a_parameter_used_twice_has_one_value)
{
    fmss_results *results =
        solve_structure(state, "format: 1\n"
                               "parameters: {x: [1, 1.5, 3]}\n"
                               "components:\n"
                               "  unit: {capacity: x * (4 - x), unavailability: 0.25}\n"
                               "system: unit\n"
                               "demand: 2.9\n");
    assert_bounds(measure(results, "performance", 0), 0.75 * 3, 0.75 * 4, tolerance);
    assert_bounds(measure(results, "availability", 0), 0.75, 0.75, tolerance);
    const fmss_witness *x = find_witness(measure(results, "performance", 0), "x");
    assert_non_null(x);
    assert_near(x->at_upper, 2, 1e-4);
    fmss_results_free(results);
}

/* Each state meets the demand for some x, but no x lets both. */
TEST(a_parameter_that_pulls_two_states_apart_gives_an_enclosure)
{
    fmss_results *results = solve_text(
        "format: 1\n"
        "parameters: {x: [1, 2, 3]}\n"
        "components:\n"
        "  valve: {states: {left: x, right: 4 - x}, probabilities: {left: 0.5, right: 0.5}}\n"
        "system: valve\n"
        "demand: 2.5\n",
        routed(state, (question){.explain = true}));
    const fmss_row *row = measure(results, "availability", 0);
    assert_bounds(row, 0, 1, tolerance);
    assert_int_equal(row->status, FMSS_ENCLOSED);
    assert_int_equal(row->witness_count, 0);
    fmss_results_free(results);
}

/* With both up, the speed runs from 1 through 1.2 to 1.5. */
TEST(stages_add_their_times)
{
    fmss_results *results =
        solve_structure(state, "format: 1\n"
                               "components:\n"
                               "  press: {capacity: 2, unavailability: 0.1}\n"
                               "  oven: {capacity: [2, 3, 6], unavailability: 0.2}\n"
                               "system: stages(press, oven)\n"
                               "demand: 1.2\n");
    assert_bounds(measure(results, "performance", 0), 0.72, 0.72 * 1.5, tolerance);
    assert_bounds(measure(results, "deficiency", 0), 0.28 * 1.2, 0.28 * 1.2 + 0.72 * 0.2,
                  tolerance);
    assert_bounds(measure(results, "availability", 0), 0, 0.72, tolerance);
    assert_bounds(measure(results, "availability", 1), 0.72, 0.72, tolerance);
    fmss_results_free(results);
}

static double two_of_three(double up)
{
    return up * up * (3 - 2 * up);
}

TEST(k_of_n_over_counted_copies)
{
    fmss_results *results = solve_structure(
        state, "format: 1\n"
               "components:\n"
               "  pumps: {count: 3, capacity: 5, unavailability: [0.05, 0.1, 0.3]}\n"
               "system: k_of_n(2, pumps)\n"
               "demand: 5\n");
    assert_bounds(measure(results, "availability", 0), two_of_three(0.7), two_of_three(0.95),
                  tolerance);
    assert_bounds(measure(results, "performance", 1), 5 * two_of_three(0.9), 5 * two_of_three(0.9),
                  tolerance);
    fmss_results_free(results);
}

static double bridge(double up)
{
    return up * up * (2 + up * (2 + up * (2 * up - 5)));
}

/* The bridge as its four paths, which name each pipe twice. */
TEST(a_component_named_twice_is_one_component)
{
    fmss_results *results = solve_structure(
        state, "format: 1\n"
               "components:\n"
               "  a: &pipe {capacity: 1, unavailability: [0.05, 0.1, 0.2]}\n"
               "  b: *pipe\n"
               "  c: *pipe\n"
               "  d: *pipe\n"
               "  tie: *pipe\n"
               "system: max(series(a, c), series(b, d), series(a, tie, d), series(b, tie, c))\n"
               "demand: 1\n");
    assert_bounds(measure(results, "availability", 0), bridge(0.8), bridge(0.95), tolerance);
    assert_bounds(measure(results, "availability", 1), 0.97848, 0.97848, tolerance);
    fmss_results_free(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        by_both_routes(a_tie_meets_the_demand),
        by_both_routes(a_near_miss_does_not),
        by_both_routes(a_parameter_used_twice_has_one_value),
        by_both_routes(a_parameter_that_pulls_two_states_apart_gives_an_enclosure),
        by_both_routes(stages_add_their_times),
        by_both_routes(k_of_n_over_counted_copies),
        by_both_routes(a_component_named_twice_is_one_component),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
