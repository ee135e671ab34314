/* Chains whose bounds are known in closed form. */
#include "tests/reference/route.h"

static const double tolerance = 1e-7;

/* A model of the one component `unit`, whose keys follow, against a demand of 1. */
#define ONE_UNIT "format: 1\nsystem: unit\ndemand: 1\ncomponents:\n unit:\n"

static fmss_results *solve_at(void **state, const char *text, number_list times)
{
    const question asked = {
        .methods = "extension", .times = times, .alphas = NUMBERS(0, 0.5, 1), .explain = true};
    return solve_text(text, routed(state, asked));
}

static const fmss_row *availability(const fmss_results *results, double time, double alpha)
{
    return find_availability(results, "extension", time, alpha);
}

static double two_state(double failure, double repair, double time)
{
    return (repair + failure * exp(-(failure + repair) * time)) / (failure + repair);
}

TEST(a_two_state_unit_over_time_in_each_of_its_spellings)
{
    static const char *const spellings[] = {
        ONE_UNIT "  {capacity: 1, failure_rate: [0.1, 0.2, 0.5], repair_rate: [1, 2, 4]}",
        ONE_UNIT "  {capacity: 1, mttf: [2, 5, 10], mttr: [0.25, 0.5, 1]}",
        ONE_UNIT "  states: {up: 1, down: 0}\n"
                 "  rates: {up -> down: [0.1, 0.2, 0.5], down -> up: [1, 2, 4]}",
    };
    const number_list times = NUMBERS(0, 1e-9, 0.1, 1, 5, 1000, FMSS_STEADY);
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        fmss_results *results = solve_at(state, spellings[i], times);
        for (size_t j = 0; j < times.count; j++) {
            const double time = times.values[j];
            const double peak = two_state(0.2, 2, time);
            assert_bounds(availability(results, time, 0), two_state(0.5, 1, time),
                          two_state(0.1, 4, time), tolerance);
            assert_bounds(availability(results, time, 1), peak, peak, tolerance);
        }
        fmss_results_free(results);
    }
}

/* The two working states trade places so fast that the unit fails at half the rate of one. */
TEST(a_stiff_chain)
{
    fmss_results *results = solve_at(
        state,
        ONE_UNIT "  states: {idle: 2, busy: 1, down: 0}\n"
                 "  rates: {idle -> busy: 1e6, busy -> idle: 1e6, busy -> down: [0.001, 0.004]}",
        NUMBERS(1000));
    assert_bounds(availability(results, 1000, 0), exp(-2), exp(-0.5), 1e-6);
    fmss_results_free(results);
}

/* A slow unit has not yet reached the middle state at time 2, and a fast one has left it. The
 * chance (exp(-2) - exp(-2 r)) r / (r - 1) is greatest at r = 1. */
TEST(the_middle_state_is_likeliest_inside_the_box)
{
    const question asked = {.measures = "state_probability",
                            .times = NUMBERS(2),
                            .alphas = NUMBERS(0),
                            .explain = true};
    fmss_results *results =
        solve_text(ONE_UNIT "  states: {new: 2, worn: 1, broken: 0}\n"
                            "  rates: {new -> worn: [0.5, 0.6, 4], worn -> broken: 1}",
                   routed(state, asked));
    const fmss_row *row = find_row(results, "state_probability", "unit/worn", "extension", 2, 0);
    assert_bounds(row, (exp(-2) - exp(-8)) * 4 / 3, 2 * exp(-2), tolerance);
    const fmss_witness *rate = find_witness(row, "unit.new->worn");
    assert_non_null(rate);
    assert_near(rate->at_lower, 4, 1e-9);
    assert_near(rate->at_upper, 1, 1e-3);
    fmss_results_free(results);
}

/* While it is throttled the unit cannot break, so availability, (1 + r) / (2 + r), rises with a
 * failure rate. */
TEST(a_mild_failure_forestalls_a_grave_one)
{
    fmss_results *results =
        solve_at(state,
                 ONE_UNIT "  states: {full: 2, throttled: 1, broken: 0}\n"
                          "  rates: {full -> throttled: [0.5, 1, 2], throttled -> full: 1,\n"
                          "          full -> broken: 1, broken -> full: 1}",
                 NUMBERS(FMSS_STEADY));
    const fmss_row *row = availability(results, FMSS_STEADY, 0);
    assert_bounds(row, 0.6, 0.75, tolerance);
    const fmss_witness *rate = find_witness(row, "unit.full->throttled");
    assert_non_null(rate);
    assert_near(rate->at_lower, 0.5, 1e-9);
    assert_near(rate->at_upper, 2, 1e-9);
    fmss_results_free(results);
}

TEST(a_unit_without_repair_is_absorbed)
{
    fmss_results *results = solve_at(
        state, ONE_UNIT "  {states: {up: 1, down: 0}, rates: {up -> down: [0.1, 0.2, 0.3]}}",
        NUMBERS(5, FMSS_STEADY));
    assert_bounds(availability(results, 5, 0), exp(-1.5), exp(-0.5), tolerance);
    assert_bounds(availability(results, FMSS_STEADY, 0), 0, 0, tolerance);
    fmss_results_free(results);
}

/* A unit on trial is scrapped, or goes into a service in which it is up four fifths of the time. */
#define ON_TRIAL                                                                                   \
    ONE_UNIT                                                                                       \
    "  states: {trial: 2, up: 1, down: 0, scrapped: 0}\n"                                          \
    "  rates: {trial -> up: [1, 2, 3], trial -> scrapped: 1, up -> down: 1, down -> up: 4}\n"

TEST(a_reducible_chain_divides_between_its_closed_classes)
{
    fmss_results *results = solve_at(state, ON_TRIAL, NUMBERS(200, FMSS_STEADY));
    assert_bounds(availability(results, 200, 0), 0.8 * 0.5, 0.8 * 0.75, tolerance);
    assert_bounds(availability(results, FMSS_STEADY, 0), 0.8 * 0.5, 0.8 * 0.75, tolerance);
    fmss_results_free(results);
}

TEST(the_limit_of_a_reducible_chain_depends_on_its_start)
{
    fmss_results *results =
        solve_at(state, ON_TRIAL "  initial: {trial: 0.4, down: 0.5, scrapped: 0.1}",
                 NUMBERS(0, FMSS_STEADY));
    assert_bounds(availability(results, 0, 0), 0.4, 0.4, tolerance);
    assert_bounds(availability(results, FMSS_STEADY, 0), 0.8 * (0.5 + 0.4 * 0.5),
                  0.8 * (0.5 + 0.4 * 0.75), tolerance);
    fmss_results_free(results);
}

TEST(a_repair_rate_that_may_be_zero)
{
    fmss_results *results =
        solve_at(state, ONE_UNIT "  {capacity: 1, failure_rate: 1, repair_rate: [0, 1, 3]}",
                 NUMBERS(FMSS_STEADY));
    assert_bounds(availability(results, FMSS_STEADY, 0), 0, 0.75, tolerance);
    assert_bounds(availability(results, FMSS_STEADY, 0.5), 1.0 / 3, 2.0 / 3, tolerance);
    fmss_results_free(results);
}

/* The limit jumps: any rate above zero ends in failure, and zero never does. */
TEST(a_failure_rate_that_may_be_zero)
{
    fmss_results *results =
        solve_at(state, ONE_UNIT "  {states: {up: 1, down: 0}, rates: {up -> down: [0, 1, 2]}}",
                 NUMBERS(FMSS_STEADY));
    assert_bounds(availability(results, FMSS_STEADY, 0), 0, 1, tolerance);
    assert_bounds(availability(results, FMSS_STEADY, 0.5), 0, 0, tolerance);
    fmss_results_free(results);
}

/* Availability is x / (1 + x)^2. Two unknowns in place of one would give [1/12, 1/2]. */
TEST(a_rate_that_two_components_share_has_one_value)
{
    fmss_results *results = solve_at(state,
                                     "format: 1\n"
                                     "parameters: {x: [0.5, 2, 3]}\n"
                                     "components:\n"
                                     "  a: {capacity: 1, failure_rate: x, repair_rate: 1}\n"
                                     "  b: {capacity: 1, failure_rate: 1, repair_rate: x}\n"
                                     "system: series(a, b)\n"
                                     "demand: 1\n",
                                     NUMBERS(FMSS_STEADY));
    assert_bounds(availability(results, FMSS_STEADY, 0), 3.0 / 16, 0.25, tolerance);
    fmss_results_free(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        by_both_routes(a_two_state_unit_over_time_in_each_of_its_spellings),
        by_both_routes(a_stiff_chain),
        by_both_routes(the_middle_state_is_likeliest_inside_the_box),
        by_both_routes(a_mild_failure_forestalls_a_grave_one),
        by_both_routes(a_unit_without_repair_is_absorbed),
        by_both_routes(a_reducible_chain_divides_between_its_closed_classes),
        by_both_routes(the_limit_of_a_reducible_chain_depends_on_its_start),
        by_both_routes(a_repair_rate_that_may_be_zero),
        by_both_routes(a_failure_rate_that_may_be_zero),
        by_both_routes(a_rate_that_two_components_share_has_one_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
