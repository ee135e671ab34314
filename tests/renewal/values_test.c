/* Semi-Markov units at one point, against closed forms and chains of phases. */
#include "tests/renewal/units.h"

static void assert_same(const char *text, const char *other, const char *measure, number_list times)
{
    for (size_t i = 0; i < times.count; i++)
        assert_relative(value_in(text, measure, times.values[i]),
                        value_in(other, measure, times.values[i]), 2e-9);
}

TEST(a_shape_of_one_is_a_plain_rate)
{
    const char *drawn = UNIT(RENEWED("weibull(9000, 1)", "gamma(1, 0.01)"));
    const char *plain = UNIT("    mttf: 9000\n    mttr: 0.01");
    assert_same(drawn, plain, "unavailability", NUMBERS(1e-12, 0.02, 50, 175200, FMSS_STEADY));
    assert_same(drawn, plain, "mean_availability", NUMBERS(0.02, 175200));
    assert_same(drawn, plain, "frequency", NUMBERS(0, 0.02, 175200, FMSS_STEADY));
    assert_same(drawn, plain, "reliability", NUMBERS(0, 9000, 175200));
    assert_same(drawn, plain, "mttf", NUMBERS(FMSS_STEADY));
}

TEST(a_whole_shape_is_a_chain_of_phases)
{
    const char *drawn = UNIT(RENEWED("gamma(3, 3000)", "gamma(2, 30)"));
    const char *phases = UNIT(
        "    states: {a: 1, b: 1, c: 1, x: 0, y: 0}\n    initial: a\n"
        "    rates: {a -> b: 1/3000, b -> c: 1/3000, c -> x: 1/3000, x -> y: 1/30, y -> a: 1/30}");
    assert_same(drawn, phases, "unavailability", NUMBERS(0.01, 100, 9000, 175200, FMSS_STEADY));
    assert_same(drawn, phases, "mean_availability", NUMBERS(20000));
    assert_relative(value_in(drawn, "frequency", 9000), value_in(phases, "frequency", 9000), 1e-7);
}

TEST(the_first_clock_to_ring_wins)
{
    const char *drawn =
        UNIT("    states: {up: 1, worn: 0, hit: 0, lost: 0}\n    initial: {up: 0.75, hit: 0.25}\n"
             "    rates:\n      up -> worn: after(gamma(2, 50))\n      up -> hit: 0.004\n"
             "      worn -> up: after(weibull(5, 1))\n      hit -> up: 0.5\n"
             "      hit -> lost: after(gamma(1, 900))\n      lost -> up: 0.001");
    const char *phases = UNIT(
        "    states: {a: 1, b: 1, worn: 0, hit: 0, lost: 0}\n    initial: {a: 0.75, hit: 0.25}\n"
        "    rates: {a -> b: 0.02, b -> worn: 0.02, a -> hit: 0.004, b -> hit: 0.004,\n"
        "      worn -> a: 0.2, hit -> a: 0.5, hit -> lost: 1/900, lost -> a: 0.001}");
    assert_same(drawn, phases, "unavailability", NUMBERS(3, 120, 5000, FMSS_STEADY));
    assert_same(drawn, phases, "frequency", NUMBERS(FMSS_STEADY));
    assert_same(drawn, phases, "reliability", NUMBERS(120));
}

/* Two Weibull hazards of one shape stand in a fixed ratio. */
TEST(the_limit_of_several_classes_follows_the_start)
{
    const char *text = UNIT("    states: {new: 1, kept: 1, lost: 0}\n    initial: new\n    rates:\n"
                            "      new -> kept: after(weibull(1, 0.4))\n"
                            "      new -> lost: after(weibull(1e20, 0.4))");
    assert_relative(value_in(text, "unavailability", FMSS_STEADY), 1e-8 / (1 + 1e-8), 1e-9);
}

TEST(each_distribution_settles_at_its_mean)
{
    const double lift = exp(-0.5) / sqrt(2 * M_PI) / (1 - erfc(M_SQRT1_2) / 2);
    const struct {
        const char *time;
        double mean;
    } cases[] = {{"uniform(1, 4)", 2.5},        {"normal(2, 2)", 2 + 2 * lift},
                 {"lognormal(0, 1)", exp(0.5)}, {"beta(0.7, 3)", 0.7 / 3.7},
                 {"weibull(2, 0.5)", 4},        {"gamma(0.3, 5)", 1.5}};
    fmss_model *model = parse_model(UNIT("    mttf: 10\n    repair_time: gamma(1, 1)"));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const double limit = cases[i].mean / (10 + cases[i].mean);
        set_value(model, "u.repair_time", fmss_expression(cases[i].time));
        assert_relative(value_of(model, "unavailability", FMSS_STEADY), limit, 1e-13);
        assert_relative(value_of(model, "unavailability", 20000), limit, 2e-9);
    }
    fmss_model_free(model);
}

/* It is down if an odd number of times have passed, and k of them are a gamma time of shape k / 2.
 */
TEST(infinite_densities_keep_their_accuracy)
{
    const double t = 0.8;
    double by_now = erf(sqrt(t));
    double next = 1 - exp(-t);
    double down = 0;
    for (int n = 0; n < 30; n++) {
        down += by_now - next;
        by_now -= exp(-t) * pow(t, n + 0.5) / tgamma(n + 1.5);
        next -= exp(-t) * pow(t, n + 1) / tgamma(n + 2);
    }
    assert_relative(value_in(UNIT(RENEWED("gamma(0.5, 1)", "gamma(0.5, 1)")), "unavailability", t),
                    down, 1e-9);
}

TEST(a_brief_pulse_is_not_missed)
{
    double down = 0;
    for (int n = 1; n < 9; n++)
        down += (erf((5005 - 1000 * n - (n - 1)) / sqrt(2 * (4 * n + 0.01 * (n - 1)))) -
                 erf((5005 - 1000 * n - n) / sqrt(2 * (4 * n + 0.01 * n)))) /
                2;
    assert_relative(
        value_in(UNIT(RENEWED("normal(1000, 2)", "normal(1, 0.1)")), "unavailability", 5005), down,
        1e-8);
    const char *corners = UNIT(RENEWED("uniform(900, 1100)", "uniform(5, 20)"));
    assert_near(value_in(corners, "unavailability", 899), 0, 0);
    assert_relative(value_in(corners, "unavailability", 1000), 12.5 / 200, 1e-9);
}

TEST(small_probabilities_keep_their_digits)
{
    const char *text = UNIT(RENEWED("lognormal(9, 0.5)", "uniform(1000, 2000)"));
    assert_relative(value_in(text, "unavailability", 100), erfc((9 - log(100)) * M_SQRT2) / 2,
                    1e-8);
}

TEST(no_answer_depends_on_the_other_times)
{
    const char *text = UNIT(RENEWED("weibull(1000, 3)", "lognormal(2, 0.6)"));
    fmss_results *results =
        solve_text(text, (question){"unavailability", "extension", NUMBERS(9000, 300, 1200),
                                    .alphas = NUMBERS(1)});
    assert_near(row_at(results, NULL, 1200, 1)->lower, value_in(text, "unavailability", 1200), 0);
    fmss_results_free(results);
}

TEST(units_in_series_fail_on_their_own)
{
    const char *text = SYSTEM_OF(
        "",
        RENEWED("weibull(100, 3)", "gamma(2, 1)") "\n    count: 2\n"
                                                  "  v: {failure_rate: 0.0002 * age, mttr: 1}",
        "series(u, v)");
    assert_relative(value_in(text, "reliability", 80), exp(-2 * pow(0.8, 3) - 0.64), 1e-7);
}

static void assert_needs_simulation(const char *text, const char *measure)
{
    fmss_model *model = parse_model(text);
    fmss_results *results = NULL;
    fmss_error error;
    assert_int_equal(
        try_solve(model, (question){measure, "extension", .times = NUMBERS(50)}, &results, &error),
        FMSS_BAD_INPUT);
    assert_contains(error.message, "simulation");
    fmss_model_free(model);
}

TEST(what_has_no_exact_route_is_refused)
{
    const char *pair =
        SYSTEM_OF("", RENEWED("weibull(100, 3)", "gamma(2, 1)") "\n    count: 2", "parallel(u)");
    assert_needs_simulation(pair, "reliability");
    assert_needs_simulation(pair, "mttf");
    assert_needs_simulation(UNIT("    failure_rate: age\n    repair_time: gamma(2, 1)"),
                            "availability");
    assert_needs_simulation(
        UNIT(RENEWED("weibull(100, 3)",
                     "gamma(2, 1)") "\n    maintenance: {every: 10, moves: {down: up}}"),
        "availability");
    assert_needs_simulation(
        UNIT("    modes:\n      a: {life: \"gamma(2, 9)\", mttr: 1}\n      b: {mttf: 9, mttr: 1}"),
        "mttf");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shape_of_one_is_a_plain_rate),
        cmocka_unit_test(a_whole_shape_is_a_chain_of_phases),
        cmocka_unit_test(the_first_clock_to_ring_wins),
        cmocka_unit_test(the_limit_of_several_classes_follows_the_start),
        cmocka_unit_test(each_distribution_settles_at_its_mean),
        cmocka_unit_test(infinite_densities_keep_their_accuracy),
        cmocka_unit_test(a_brief_pulse_is_not_missed),
        cmocka_unit_test(small_probabilities_keep_their_digits),
        cmocka_unit_test(no_answer_depends_on_the_other_times),
        cmocka_unit_test(units_in_series_fail_on_their_own),
        cmocka_unit_test(what_has_no_exact_route_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
