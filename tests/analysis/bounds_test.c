/* Models that are hard to bound, with closed forms for their answers. */
#include "tests/support/solve.h"

static const fmss_row *only_row(const fmss_results *results)
{
    assert_int_equal(fmss_results_row_count(results), 1);
    return fmss_results_row(results, 0);
}

static fmss_results *at_level_zero(const char *text, const char *measure, double time)
{
    return solve_text(text, (question){.measures = measure,
                                       .methods = "extension",
                                       .times = NUMBERS(time),
                                       .alphas = NUMBERS(0),
                                       .explain = true});
}

static double at_least(int k, int n, double p)
{
    double sum = 0;
    for (int i = k; i <= n; i++)
        sum += exp(lgamma(n + 1) - lgamma(i + 1) - lgamma(n - i + 1) + i * log(p) +
                   (n - i) * log1p(-p));
    return sum;
}

TEST(k_of_n_takes_hundreds_of_units_with_many_states)
{
    static const char text[] = "format: 1\n"
                               "components:\n"
                               "  u: {count: 300, states: [0, 1, [2, 3], 7],\n"
                               "      probabilities: [0.02, 0.03, 0.05, 0.9]}\n"
                               "system: k_of_n(280, u)\n"
                               "demand: 1\n";
    const double reaches[] = {at_least(280, 300, 0.98), at_least(280, 300, 0.95),
                              at_least(280, 300, 0.9)};
    fmss_results *results = at_level_zero(text, "performance", FMSS_STEADY);
    assert_bounds(only_row(results), reaches[0] + reaches[1] + 5 * reaches[2],
                  reaches[0] + 2 * reaches[1] + 4 * reaches[2], 1e-10);
    assert_int_equal(only_row(results)->status, FMSS_EXACT);
    fmss_results_free(results);

    results = at_level_zero(text, "state_probability", FMSS_STEADY);
    assert_bounds(find_row(results, NULL, "system/3", NULL, FMSS_STEADY, 0),
                  reaches[1] - reaches[2], reaches[1] - reaches[2], 1e-10);
    fmss_results_free(results);
}

/* The first two states come nearest to the demand at a low x, and the last at a high one. */
TEST(states_that_miss_the_demand_anyway_have_no_say_in_a_shared_parameter)
{
    fmss_results *results =
        at_level_zero("format: 1\n"
                      "parameters: {x: [1, 3]}\n"
                      "components:\n"
                      "  a: {states: [0, 1.5 * x, 3 * x], probabilities: [0.1, 0.2, 0.7]}\n"
                      "system: a\n"
                      "demand: 2 * x + 2\n",
                      "availability", FMSS_STEADY);
    assert_bounds(only_row(results), 0, 0.7, 1e-15);
    assert_int_equal(only_row(results)->status, FMSS_EXACT);
    assert_true(find_witness(only_row(results), "x")->at_lower < 2);
    assert_true(find_witness(only_row(results), "x")->at_upper >= 2);
    fmss_results_free(results);
}

/* The power falls on each side of its pole, and yet rises from one state to the other. */
TEST(a_pole_between_two_states_is_no_monotone_structure)
{
    fmss_results *results =
        at_level_zero("format: 1\n"
                      "components:\n"
                      "  a: {states: [-1, 2], probabilities: [[0.2, 0.4], [0.6, 0.8]]}\n"
                      "  b: {capacity: 0.1, unavailability: [0.1, 0.9]}\n"
                      "system: a ^ -1 - b\n"
                      "demand: 0.45\n",
                      "availability", FMSS_STEADY);
    assert_bounds(only_row(results), 0.6 * 0.1, 0.8 * 0.9, 1e-12);
    fmss_results_free(results);
}

/* Without a way out of s, the least that ends in q is 0.12, and of what starts in r or passes
 * through it, the share 0.8 / (0.8 + 3 x). */
TEST(a_search_keeps_a_rate_at_zero_where_the_limit_would_jump)
{
    fmss_results *results = at_level_zero(
        "format: 1\n"
        "parameters: {x: [1.5, 1.7]}\n"
        "components:\n"
        "  c:\n"
        "    states: {p: 0, q: 1, r: 0, s: 0}\n"
        "    initial: {p: [0.23, 0.47], q: [0.12, 0.28], r: [0.02, 0.18], s: 0.35}\n"
        "    rates: {p -> q: [0, 4], p -> r: 0.5 * x * (2.5 - x), p -> s: [0.5, 4.5],\n"
        "            r -> q: [0.8, 3.2], r -> s: 3 * x, s -> p: [0, 1.8]}\n"
        "system: c\n"
        "demand: 1\n",
        "availability", FMSS_STEADY);
    assert_bounds(only_row(results), 0.12 + (0.06 + 0.47 * 0.68 / 5.18) * 0.8 / 5.9, 1, 1e-9);
    fmss_results_free(results);
}

TEST(the_default_leaves_out_an_index_whose_states_are_costly_to_bound)
{
    fmss_results *results = solve_text("format: 1\n"
                                       "parameters: {u: [0.01, 0.02, 0.04]}\n"
                                       "components:\n"
                                       "  a: {count: 40, capacity: 1, unavailability: u}\n"
                                       "  b: {count: 40, capacity: 21, unavailability: u}\n"
                                       "system: parallel(a, b)\n"
                                       "demand: 800\n",
                                       (question){.alphas = NUMBERS(0)});
    assert_string_equal(only_row(results)->method, "extension");
    assert_true(has_warning(results, "triangular is left out"));
    fmss_results_free(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(k_of_n_takes_hundreds_of_units_with_many_states),
        cmocka_unit_test(states_that_miss_the_demand_anyway_have_no_say_in_a_shared_parameter),
        cmocka_unit_test(a_pole_between_two_states_is_no_monotone_structure),
        cmocka_unit_test(a_search_keeps_a_rate_at_zero_where_the_limit_would_jump),
        cmocka_unit_test(the_default_leaves_out_an_index_whose_states_are_costly_to_bound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
