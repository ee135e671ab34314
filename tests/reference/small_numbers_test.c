/* An unavailability near 1e-18 has six right digits, where 1 - A would have none. */
#include "tests/support/solve.h"

static const double six_digits = 5e-7;

static const fmss_row *unavailability(const fmss_results *results, const char *method, double time,
                                      double alpha)
{
    return find_row(results, "unavailability", "system", method, time, alpha);
}

/* Three units that are repaired at rate 1 and fail at so many millionths of it. */
static double all_three_down(double millionths, double time)
{
    const double failure = millionths * 1e-6;
    return pow(-expm1(-(1 + failure) * time) * failure / (1 + failure), 3);
}

static void assert_every_method(const fmss_results *results, double time)
{
    const double least = all_three_down(0.5, time);
    const double peak = all_three_down(1, time);
    const double most = all_three_down(2, time);
    static const char *const methods[] = {"extension", "normalized", "unit-sum", "cut-ratio",
                                          "arithmetic"};
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        assert_relative_bounds(unavailability(results, methods[i], time, 0), least, most,
                               six_digits);
        assert_relative_bounds(unavailability(results, methods[i], time, 1), peak, peak,
                               six_digits);
    }
    /* A cube is convex, so the triangle's sides touch it at the levels 0 and 0.9. */
    const double right = (all_three_down(1.1, time) - peak) / 0.1;
    assert_relative_bounds(unavailability(results, "triangular", time, 0), least, peak + right,
                           six_digits);
    assert_relative_bounds(unavailability(results, "triangular", time, 1), peak, peak, six_digits);
}

TEST(three_redundant_units_by_every_method)
{
    fmss_results *results = solve_text(
        "format: 1\n"
        "components:\n"
        "  units: {count: 3, capacity: 1, failure_rate: [0.5e-6, 1e-6, 2e-6], repair_rate: 1}\n"
        "system: max(units)\n"
        "demand: 1\n",
        (question){.measures = "unavailability",
                   .methods = ALL_METHODS,
                   .times = NUMBERS(2, FMSS_STEADY),
                   .alphas = NUMBERS(0, 1)});
    assert_every_method(results, 2);
    assert_every_method(results, FMSS_STEADY);
    fmss_results_free(results);
}

static double last_of_four(double ratio)
{
    return pow(ratio, 3) / (1 + ratio + pow(ratio, 2) + pow(ratio, 3));
}

TEST(the_far_end_of_a_chain_in_the_limit)
{
    fmss_results *results = solve_text(
        "format: 1\n"
        "parameters: {wear: [0.5e-6, 1e-6, 2e-6]}\n"
        "components:\n"
        "  unit:\n"
        "    states: {a: 3, b: 2, c: 1, d: 0}\n"
        "    rates: {a -> b: wear, b -> c: wear, c -> d: wear, d -> c: 1, c -> b: 1, b -> a: 1}\n"
        "system: unit\n"
        "demand: 1\n",
        (question){.measures = "unavailability", .methods = "extension"});
    assert_relative_bounds(unavailability(results, "extension", FMSS_STEADY, 0),
                           last_of_four(0.5e-6), last_of_four(2e-6), six_digits);
    fmss_results_free(results);
}

/* The leading terms of the chance that a Poisson count of this small mean reaches three. */
static double three_events(double mean)
{
    return exp(-mean) * (pow(mean, 3) / 6 + pow(mean, 4) / 24);
}

TEST(the_far_end_of_a_chain_soon_after_the_start)
{
    fmss_results *results = solve_text(
        "format: 1\n"
        "parameters: {wear: [1, 2, 3]}\n"
        "components:\n"
        "  unit:\n"
        "    states: {a: 3, b: 2, c: 1, d: 0}\n"
        "    rates: {a -> b: wear, b -> c: wear, c -> d: wear}\n"
        "system: unit\n"
        "demand: 1\n",
        (question){.measures = "unavailability", .methods = "extension", .times = NUMBERS(1e-6)});
    assert_relative_bounds(unavailability(results, "extension", 1e-6, 0), three_events(1e-6),
                           three_events(3e-6), six_digits);
    fmss_results_free(results);
}

/* No proof covers this chain, so the search must find its way among values of 1e-18. */
TEST(a_search_among_small_numbers)
{
    fmss_results *results =
        solve_text("format: 1\n"
                   "components:\n"
                   "  unit:\n"
                   "    states: {full: 2, throttled: 1, broken: 0}\n"
                   "    rates: {full -> throttled: [0.5, 1, 3], throttled -> full: 1,\n"
                   "            full -> broken: [1e-18, 2e-18, 6e-18], broken -> full: 1}\n"
                   "system: unit\n"
                   "demand: 1\n",
                   (question){.measures = "unavailability", .methods = "extension"});
    assert_relative_bounds(unavailability(results, "extension", FMSS_STEADY, 0), 1e-18 / 4,
                           6e-18 / 1.5, six_digits);
    fmss_results_free(results);
}

TEST(given_probabilities_keep_their_digits_beside_a_unit_sum)
{
    fmss_results *results = solve_text(
        "format: 1\n"
        "components:\n"
        "  unit: {capacity: 1, unavailability: [1e-18, 2e-18, 5e-18]}\n"
        "system: unit\n"
        "demand: 1\n",
        (question){.measures = "unavailability", .methods = ALL_METHODS, .alphas = NUMBERS(0)});
    assert_int_equal(fmss_results_row_count(results), 6);
    for (size_t i = 0; i < fmss_results_row_count(results); i++)
        assert_relative_bounds(fmss_results_row(results, i), 1e-18, 5e-18, six_digits);
    fmss_results_free(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(three_redundant_units_by_every_method),
        cmocka_unit_test(the_far_end_of_a_chain_in_the_limit),
        cmocka_unit_test(the_far_end_of_a_chain_soon_after_the_start),
        cmocka_unit_test(a_search_among_small_numbers),
        cmocka_unit_test(given_probabilities_keep_their_digits_beside_a_unit_sum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
