/* How drawn times are written, refused and changed. */
#include "tests/renewal/units.h"

TEST(bad_times_are_refused)
{
    static const char *const CASES[][3] = {
        {"u.life", "100", "one distribution"},
        {"u.life", "after(weibull(1, 2))", "without after"},
        {"u.life", "weibull([0, 1], 2)", "must be above 0"},
        {"u.life", "weibull(1, 0.001)", "too large"},
        {"u.life", "weibull(1 + t, 2)", "cannot depend on time"},
        {"u.life", "weibull(1 + u, 2)", "on a component"},
        {"u.life", "uniform([-1, 1], 2)", "cannot be negative"},
        {"u.life", "uniform([1, 3], [2, 4])", "low below high"},
        {"u.life", "normal([0, 1], 2)", "must be above 0"},
        {"u.failure_rate", "lognormal(-7, 1)", "after(...) as the whole"},
        {"u.failure_rate", "2 * after(gamma(1, 2))", "the whole of a rate"},
        {"u.failure_rate", "after(3)", "after takes one distribution"},
        {"u.mttf", "after(gamma(1, 2))", "the whole of a rate"},
        {"demand", "after(gamma(1, 2))", "the whole of a rate"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        fmss_model *model = parse_model(UNIT(RENEWED("weibull(9, 2)", "gamma(2, 1)")));
        fmss_results *results = NULL;
        fmss_error error;
        fmss_status status =
            fmss_model_set(model, CASES[i][0], fmss_expression(CASES[i][1]), &error);
        if (status == FMSS_OK)
            status = try_solve(model, (question){0}, &results, &error);
        assert_int_equal(status, FMSS_BAD_INPUT);
        assert_contains(error.message, CASES[i][2]);
        fmss_model_free(model);
    }
}

TEST(a_parameter_may_be_named_after)
{
    assert_relative(
        value_in(SYSTEM_OF("parameters: {after: 3}",
                           "    failure_rate: after\n    repair_rate: after(gamma(after, 1))", "u"),
                 "unavailability", FMSS_STEADY),
        0.9, 1e-14);
}

static fmss_results *solve_scenario(const fmss_model *model, double time)
{
    fmss_query *query =
        make_query((question){"unavailability", "extension", NUMBERS(time), .alphas = NUMBERS(0)});
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(fmss_query_add_scenario(query, "s", &error), error);
    assert_ok(fmss_solve(model, query, &results, &error), error);
    fmss_query_free(query);
    return results;
}

/* Twice the pace is the same history in half the time. */
TEST(a_scenario_scales_the_time)
{
    static const char *const TIMES[] = {"uniform(1, 3)", "normal(2, 1)", "lognormal(0, 1)",
                                        "weibull(2, 2)", "gamma(2, 1)"};
    fmss_model *model =
        parse_model(SYSTEM_OF("scenarios: {s: {scale: {failure: 2, repair: 2}}}",
                              "    life: gamma(1, 1)\n    repair_rate: after(gamma(2, 1))", "u"));
    for (size_t i = 0; i < COUNT_OF(TIMES); i++) {
        set_value(model, "u.life", fmss_expression(TIMES[i]));
        fmss_results *results = solve_scenario(model, 1.5);
        assert_relative(row_at(results, NULL, 1.5, 0)->lower, value_of(model, "unavailability", 3),
                        2e-9);
        fmss_results_free(results);
    }
    fmss_model_free(model);
}

TEST(a_scenario_widens_the_arguments)
{
    fmss_model *model = parse_model(SYSTEM_OF("scenarios: {s: {widen: {u.life: 2}}}",
                                              "    life: gamma([3, 4, 5], 1)\n    mttr: 2", "u"));
    fmss_results *results = solve_scenario(model, FMSS_STEADY);
    assert_bounds(row_at(results, NULL, FMSS_STEADY, 0), 0.25, 0.5, 1e-14);
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(a_changed_model_is_as_a_fresh_one)
{
    fmss_model *model = parse_model(UNIT("    life: weibull([8, 9, 10], 2)\n    mttr: [1, 2, 3]"));
    (void)value_of(model, "unavailability", FMSS_STEADY);
    set_value(model, "u.mttr", fmss_triangle(3, 4, 5));
    (void)value_of(model, "unavailability", 7);
    set_value(model, "u.life", fmss_expression("gamma([3, 4, 5], 2)"));
    assert_near(
        value_of(model, "unavailability", 7),
        value_in(UNIT("    life: gamma([3, 4, 5], 2)\n    mttr: [3, 4, 5]"), "unavailability", 7),
        0);
    set_value(model, "u.mttf", fmss_triangle(3, 4, 5));
    assert_relative(value_of(model, "unavailability", 7), -expm1(-3.5) / 2, 1e-12);
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_times_are_refused),
        cmocka_unit_test(a_parameter_may_be_named_after),
        cmocka_unit_test(a_scenario_scales_the_time),
        cmocka_unit_test(a_scenario_widens_the_arguments),
        cmocka_unit_test(a_changed_model_is_as_a_fresh_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
