/* Components that age or are maintained, against reference values and closed forms. */
#include <math.h>
#include <stdio.h>

#include "tests/support/solve.h"

#define COMPRESSOR EXAMPLES "ageing-compressor.yaml"
#define WEIBULL "shape / life * (age / life)^(shape - 1)"
#define RENEWAL(every) "maintenance: {every: " every ", moves: {down: up}}"

/* A unit that is never repaired, but for what `more` says. */
static fmss_model *unit(const char *parameters, const char *failure, const char *more)
{
    char text[600];
    (void)snprintf(
        text, sizeof text,
        "format: 1\nparameters: {%s}\ncomponents:\n  pump:\n    states: {down: 0, up: 1}\n"
        "    rates:\n      up -> down: %s\n    %s\nsystem: pump\ndemand: 1\n",
        parameters, failure, more);
    return parse_model(text);
}

/* The row at level 0, without its texts. Frees the model. */
static fmss_row bounds(fmss_model *model, const char *measure, double time)
{
    fmss_results *results = solve_model(model, (question){.measures = measure,
                                                          .methods = "extension",
                                                          .times = NUMBERS(time),
                                                          .alphas = NUMBERS(0)});
    const fmss_row *row = find_row(results, measure, "system", "extension", time, 0);
    const fmss_row copy = {.lower = row->lower, .upper = row->upper, .status = row->status};
    fmss_results_free(results);
    fmss_model_free(model);
    return copy;
}

static double hazard_by(const char *rate, double time)
{
    return -log1p(-bounds(unit("", rate, ""), "unavailability", time).lower);
}

TEST(the_compressor_has_its_reference_values)
{
    fmss_results *results = solve_file(COMPRESSOR, (question){.methods = "extension",
                                                              .times = NUMBERS(2, 3, 5.5, 30002),
                                                              .alphas = NUMBERS(0, 1),
                                                              .explain = true});
    const fmss_row *widest = find_availability(results, "extension", 2, 0);
    assert_bounds(find_availability(results, "extension", 2, 1), 0.990148, 0.990148, 1e-6);
    assert_bounds(find_availability(results, "extension", 3, 0), 1, 1, 1e-15);
    assert_bounds(find_availability(results, "extension", 5.5, 1), 0.984763, 0.984763, 1e-6);
    assert_bounds(widest, 0.968700, 0.997130, 1e-6);
    assert_bounds(find_availability(results, "extension", 30002, 0), widest->lower, widest->upper,
                  1e-10);
    assert_int_equal(widest->status, FMSS_EXACT);
    fmss_results_free(results);
}

TEST(every_method_works_at_a_finite_time)
{
    fmss_model *model = unit("life: [4, 5, 6], shape: 2", WEIBULL, RENEWAL("3"));
    fmss_results *results =
        solve_model(model, (question){.measures = "availability,state_probability",
                                      .methods = ALL_METHODS ",hybrid",
                                      .times = NUMBERS(5),
                                      .alphas = NUMBERS(1),
                                      .samples = 20000});
    const char *const exact[] = {"triangular", "unit-sum", "normalized", "arithmetic", "cut-ratio"};
    const double up = exp(-0.16);
    for (size_t i = 0; i < COUNT_OF(exact); i++)
        assert_bounds(find_availability(results, exact[i], 5, 1), up, up, 1e-9);
    assert_bounds(find_availability(results, "hybrid", 5, 1), up, up, 0.01);
    assert_bounds(find_row(results, "state_probability", "pump/up", "extension", 5, 1), up, up,
                  1e-9);
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(an_uncertain_scale_gives_the_expected_probability)
{
    /* The mean of exp(-x t^2 / 2) at t = 2, with x spread evenly from 1 to 2. */
    fmss_model *model = unit("x: \"linear(1, 2)\"", "x * age", "");
    fmss_results *results = solve_model(model, (question){.times = NUMBERS(2)});
    const double up = (exp(-2) - exp(-4)) / 2;
    assert_bounds(find_availability(results, "uncertain", 2, NAN), up, up, 1e-8);
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(a_weibull_unit_has_its_closed_form_with_and_without_renewal)
{
    const double shapes[] = {0.02, 0.2, 0.5, 1, 2};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        char values[40];
        (void)snprintf(values, sizeof values, "life: 5, shape: %de-2",
                       (int)lround(100 * shapes[i]));
        assert_near(bounds(unit(values, WEIBULL, ""), "availability", 7).lower,
                    exp(-pow(7.0 / 5, shapes[i])), 1e-9);
        assert_near(bounds(unit(values, WEIBULL, RENEWAL("3")), "availability", 7).lower,
                    exp(-pow(1.0 / 5, shapes[i])), 1e-9);
    }
}

TEST(the_scale_is_pinned_and_a_shape_that_spans_one_is_split)
{
    const fmss_row pinned =
        bounds(unit("life: [4, 6], shape: 0.5", WEIBULL, RENEWAL("3")), "availability", 5);
    assert_int_equal(pinned.status, FMSS_EXACT);
    assert_near(pinned.lower, exp(-sqrt(2.0 / 4)), 1e-9);
    assert_near(pinned.upper, exp(-sqrt(2.0 / 6)), 1e-9);

    const fmss_row split =
        bounds(unit("life: [4, 6], shape: [0.5, 2]", WEIBULL, ""), "availability", 8);
    assert_int_equal(split.status, FMSS_EXACT);
    assert_near(split.lower, exp(-4), 1e-9);
    assert_near(split.upper, exp(-sqrt(8.0 / 6)), 1e-9);
}

TEST(maintenance_that_turns_the_order_round_pins_nothing)
{
    const fmss_row row =
        bounds(unit("", "[0, 5]", "maintenance: {every: 1, moves: {down: up, up: down}}"),
               "availability", 2);

    /* With x = exp(-rate), it is 1 - x (1 - x), which is least inside the range. */
    assert_int_equal(row.status, FMSS_EXACT);
    assert_near(row.lower, 0.75, 1e-9);
    assert_near(row.upper, 1, 1e-9);
}

TEST(a_multiple_to_rounding_is_just_after_the_maintenance)
{
    const char *const rates[] = {"2", "2 + age", "2 + t"};
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        assert_near(bounds(unit("", rates[i], RENEWAL("0.1")), "unavailability", 0.3).upper, 0, 0);
        assert_true(bounds(unit("", rates[i], RENEWAL("0.1")), "unavailability", 0.299999).lower >
                    0.18);
    }
}

TEST(a_million_periods_of_partial_repair_reach_the_cycle)
{
    const double survives = exp(-0.5);
    const char *const half = "maintenance: {every: 1, moves: {down: {up: 0.5}}}";
    assert_near(bounds(unit("", "age", half), "availability", 1e6).lower, 1 / (2 - survives), 1e-9);
    assert_near(bounds(unit("", "0.5", half), "availability", 1e6).lower, 1 / (2 - survives),
                1e-14);
}

TEST(jumps_and_spikes_are_not_stepped_over)
{
    assert_near(hazard_by("if(t > 5, 0.3, 0.1)", 7), 1.1, 1e-8);
    assert_near(hazard_by("if(t >= 5, if(t > 5.01, 0, 100), 0)", 700), 1, 2e-7);
    assert_near(hazard_by("1000 * max(0, 1 - abs(t - 5) * 1000)", 700), 1, 1e-8);
    assert_near(hazard_by("0.001 + 500 * exp(-(((t - 5) * 1000)^2))", 700),
                0.7 + sqrt(acos(-1)) / 2, 1e-8);
    assert_near(hazard_by("0.03 * (t * t - 10 * t + 25)", 7), 1.33, 1e-8);
}

TEST(a_small_unavailability_keeps_its_digits)
{
    assert_relative(bounds(unit("", "1e-18 * t", "  down -> up: 2"), "unavailability", 3).lower,
                    1e-18 * (1.25 + exp(-6) / 4), 1e-6);
    assert_relative(hazard_by("1e-12 * max(0, t - 5)", 7), 2e-12, 1e-6);
    assert_relative(bounds(unit("", "1e-40", RENEWAL("3")), "unavailability", 7).lower, 1e-40,
                    1e-12);
}

static void assert_refused(fmss_model *model, question asked, const char *part)
{
    fmss_results *results = NULL;
    fmss_error error;
    assert_int_equal(try_solve(model, asked, &results, &error), FMSS_BAD_INPUT);
    assert_contains(error.message, "\"pump\"");
    assert_contains(error.message, part);
    fmss_model_free(model);
}

TEST(what_has_no_answer_is_refused)
{
    assert_refused(unit("", "age", ""), (question){0}, "--time");
    assert_refused(unit("", "1", RENEWAL("3")), (question){.times = NUMBERS(1, FMSS_STEADY)},
                   "mean_availability");
    assert_refused(unit("", "1 / age", ""), (question){.times = NUMBERS(1)}, "not finite at t = 0");
    assert_refused(unit("", "t", RENEWAL("1")), (question){.times = NUMBERS(1e6)}, "limit");
    assert_refused(unit("", "1", RENEWAL("1")),
                   (question){.measures = "mean_availability", .times = NUMBERS(1e6)}, "limit");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_compressor_has_its_reference_values),
        cmocka_unit_test(every_method_works_at_a_finite_time),
        cmocka_unit_test(an_uncertain_scale_gives_the_expected_probability),
        cmocka_unit_test(a_weibull_unit_has_its_closed_form_with_and_without_renewal),
        cmocka_unit_test(the_scale_is_pinned_and_a_shape_that_spans_one_is_split),
        cmocka_unit_test(maintenance_that_turns_the_order_round_pins_nothing),
        cmocka_unit_test(a_multiple_to_rounding_is_just_after_the_maintenance),
        cmocka_unit_test(a_million_periods_of_partial_repair_reach_the_cycle),
        cmocka_unit_test(jumps_and_spikes_are_not_stepped_over),
        cmocka_unit_test(a_small_unavailability_keeps_its_digits),
        cmocka_unit_test(what_has_no_answer_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
