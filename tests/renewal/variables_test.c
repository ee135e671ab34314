/* Variables whose distributions have fuzzy arguments. */
#include "tests/renewal/units.h"

#define VARIABLE(top, law, system, demand)                                                         \
    "format: 1\n" top "\nvariables:\n  x: " law "\nsystem: " system "\ndemand: " demand "\n"

static double normal_below(double z)
{
    return erfc(-z * M_SQRT1_2) / 2;
}

static void assert_sampled(const char *text, const char *measure, double alpha, double lower,
                           double upper)
{
    const bool draws_all = isnan(alpha);
    fmss_results *results =
        solve_text(text, (question){measure, draws_all ? "probabilistic" : "hybrid",
                                    .alphas = NUMBERS(draws_all ? 0 : alpha), .samples = 20000});
    const fmss_row *row = row_at(results, NULL, FMSS_STEADY, alpha);
    assert_int_equal(row->status, FMSS_SAMPLED);
    assert_bounds(row, lower, upper, 4 * row->error);
    fmss_results_free(results);
}

/* Draw by draw, the bounds of the mean would be wider by 0.4 each. */
TEST(a_measure_is_bounded_as_a_whole)
{
    const char *text = VARIABLE("", "normal([1, 3], [2, 3])", "x", "0");
    assert_sampled(text, "availability", 0, 0.63056, 0.93319);
    assert_sampled(text, "performance", 0.5, 1, 3);
}

TEST(every_distribution_takes_them)
{
    assert_sampled(VARIABLE("", "uniform([0, 1], [3, 4])", "x", "2"), "availability", 0, 1.0 / 3,
                   2.0 / 3);
    assert_sampled(VARIABLE("", "lognormal([0, 1], [0.5, 1])", "x", "1"), "availability", 0, 0.5,
                   normal_below(2));
    assert_sampled(VARIABLE("", "beta([0.5, 2], [1, 3])", "x", "0"), "performance", 0, 1.0 / 7,
                   2.0 / 3);
    assert_sampled(VARIABLE("", "weibull([1, 2], [1, 2])", "x", "1.5"), "availability", 0,
                   exp(-2.25), exp(-0.5625));
    assert_sampled(VARIABLE("", "gamma([0.5, 3], [1, 2])", "x", "0"), "performance", 0, 0.5, 6);
}

TEST(an_extreme_may_lie_inside)
{
    assert_sampled(VARIABLE("", "normal([-1, 3], 1)", "-abs(x)", "-1"), "availability", 0,
                   normal_below(-2) - normal_below(-4), 2 * normal_below(1) - 1);
}

TEST(a_shared_parameter_has_one_value)
{
    const char *in_demand = VARIABLE("parameters: {m: [0, 5]}", "normal(m, 1)", "x", "m + [0, 1]");
    const char *in_a_rate =
        VARIABLE("parameters: {m: [1, 2, 3]}\ncomponents: {u: {mttf: m, mttr: [1, 2]}}",
                 "gamma(2, 0.5 / m)", "x * u", "0");
    assert_sampled(in_demand, "availability", 0, normal_below(-1), 0.5);
    assert_sampled(in_a_rate, "performance", 0, 1.0 / 5, 1.0 / 2);
    assert_sampled(in_a_rate, "performance", FMSS_MEAN, log(5.0 / 4), log(3.0 / 2));
}

TEST(levels_are_averaged_and_values_drawn)
{
    const char *text = VARIABLE("", "uniform(0, [2, 4, 6])", "x", "1");
    assert_sampled(text, "unavailability", 1, 0.25, 0.25);
    assert_sampled(text, "unavailability", FMSS_MEAN, log(1.5) / 2, log(2) / 2);
    const double drawn = (3 * log(1.5) - log(2)) / 2;
    assert_sampled(text, "unavailability", NAN, drawn, drawn);
}

TEST(each_argument_of_a_p_box_has_its_own_values)
{
    const question asked = {"adequacy_cdf",       "hybrid",         .alphas = NUMBERS(0),
                            .at = NUMBERS(-1, 1), .samples = 20000, .threads = 1};
    question threaded = asked;
    threaded.threads = 3;
    fmss_results *results = solve_text(VARIABLE("", "normal(0, [1, 2])", "x", "0"), asked);
    fmss_results *again = solve_text(VARIABLE("", "normal(0, [1, 2])", "x", "0"), threaded);
    const fmss_row *below = find_row_at(results, NULL, NULL, NULL, FMSS_STEADY, 0, -1);
    assert_bounds(below, normal_below(-1), normal_below(-0.5), 4 * below->error);
    assert_bounds(find_row_at(results, NULL, NULL, NULL, FMSS_STEADY, 0, 1), normal_below(0.5),
                  normal_below(1), 4 * below->error);
    assert_bounds(find_row_at(again, NULL, NULL, NULL, FMSS_STEADY, 0, -1), below->lower,
                  below->upper, 0);
    fmss_results_free(results);
    fmss_results_free(again);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_measure_is_bounded_as_a_whole),
        cmocka_unit_test(every_distribution_takes_them),
        cmocka_unit_test(an_extreme_may_lie_inside),
        cmocka_unit_test(a_shared_parameter_has_one_value),
        cmocka_unit_test(levels_are_averaged_and_values_drawn),
        cmocka_unit_test(each_argument_of_a_p_box_has_its_own_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
