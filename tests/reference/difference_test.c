/* Which unknowns a scenario shares with its base case, by closed forms. */
#include <math.h>
#include <stdio.h>

#include "tests/support/solve.h"

/* Its unavailability is `out`, or a value that is made of the parameters. */
static fmss_model *unit_with(const char *unavailability, const char *changes)
{
    char text[512];
    (void)snprintf(text, sizeof text,
                   "format: 1\nparameters: {out: [0.1, 0.2, 0.4], size: 0.2, price: [1, 2]}\n"
                   "components: {a: {capacity: 1, unavailability: \"%s\"}}\n"
                   "system: a\ndemand: 1\nscenarios: {other: %s}\n",
                   unavailability, changes);
    return parse_model(text);
}

static void check_difference(fmss_model *model, const char *measure, double alpha, double lower,
                             double upper)
{
    fmss_results *results =
        solve_model(model, (question){measure, .alphas = NUMBERS(alpha), .differences = "all"});
    assert_int_equal(fmss_results_row_count(results), 1);
    const fmss_row *row = find_row(results, "difference", measure, "extension", FMSS_STEADY, alpha);
    assert_string_equal(row->scenario, "other");
    assert_relative_bounds(row, lower, upper, 1e-6);
    assert_int_equal(row->status, FMSS_EXACT);
    fmss_results_free(results);
    fmss_model_free(model);
}

static void check_unit(const char *unavailability, const char *changes, double lower, double upper)
{
    check_difference(unit_with(unavailability, changes), "unavailability", 0, lower, upper);
}

TEST(a_scaled_value_is_the_same_unknown_times_a_factor)
{
    check_unit("out", "{scale: {out: 0.5}}", -0.2, -0.05);
    check_unit("[0.1, 0.2, 0.4]", "{scale: {a.unavailability: 0.5}}", -0.2, -0.05);
    check_unit("out * [0.5, 1]", "{scale: {a.unavailability: 2}}", 0.05, 0.4);
    check_unit("[size / 2, size, 2 * size]", "{scale: {size: 0.5}}", -0.2, -0.05);
    check_unit("0.5 + [-0.1, 0.2]", "{scale: {a.unavailability: 0}}", -0.7, -0.4);
    check_difference(unit_with("out", "{scale: {out: 0.5}}"), "availability", FMSS_MEAN, 0.075,
                     0.15);
}

TEST(a_widened_value_is_the_same_unknown_stretched)
{
    check_unit("out", "{widen: {out: 2}}", -0.1, 0.2);
    check_unit("out", "{widen: {out: 0}}", -0.2, 0.1);
    check_unit("out", "{widen: {out: 0.5}, scale: {out: 2}}", 0.2, 0.2);
}

TEST(a_value_that_is_set_is_new)
{
    check_unit("out", "{set: {out: [0.1, 0.2, 0.4]}}", -0.3, 0.3);
    check_unit("out", "{set: {a.unavailability: 0.5 * out}}", -0.2, -0.05);
    check_unit("[0.1, size, 0.4]", "{set: {size: 0.3}}", -0.3, 0.3);

    fmss_model *model = unit_with("out", "{set: {out: [0.05, 0.1]}}");
    fmss_results *results = solve_model(
        model, (question){.alphas = NUMBERS(0), .explain = true, .differences = "other"});
    const fmss_row *row = fmss_results_row(results, 0);
    assert_near(find_witness(row, "out")->at_upper, 0.4, 0);
    assert_near(find_witness(row, "out (other)")->at_upper, 0.05, 0);
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(a_changed_count_keeps_the_unknowns)
{
    check_difference(parse_model("format: 1\nsystem: max(a)\ndemand: 1\n"
                                 "components: {a: {capacity: 1, unavailability: [0.2, 0.7]}}\n"
                                 "scenarios: {other: {set: {a.count: 2}}}\n"),
                     "availability", 0, 0.16, 0.25);
}

TEST(a_scenario_that_changes_nothing_gives_exactly_zero)
{
    static const char *const IDLE[] = {"{scale: {out: 1}}", "{set: {size: 0.2}}",
                                       "{widen: {size: 2}}", "{scale: {price: 2}}"};
    for (size_t i = 0; i < COUNT_OF(IDLE); i++) {
        check_unit("out * size", IDLE[i], 0, 0);
        check_difference(unit_with("out * size", IDLE[i]), "performance", FMSS_MEAN, 0, 0);
    }
}

TEST(a_gain_next_to_certainty_keeps_its_digits)
{
    check_difference(unit_with("1e-17 * out", "{scale: {out: 0.5}}"), "availability", 0, 5e-19,
                     2e-18);
}

static fmss_model *three_states(const char *changes)
{
    char text[512];
    (void)snprintf(text, sizeof text,
                   "format: 1\nparameters: {worth: 1}\ncomponents:\n"
                   "  a:\n    states: {no: 0, half: worth, all: 2}\n"
                   "    probabilities: {no: [0.1, 0.2], half: [0.1, 0.6], all: [0.5, 0.6]}\n"
                   "system: a\ndemand: 1\nscenarios: {other: %s}\n",
                   changes);
    return parse_model(text);
}

TEST(probabilities_with_a_unit_sum_are_shared_all_or_none)
{
    check_difference(three_states("{set: {worth: 1.5}}"), "performance", 0, 0.1, 0.2);
    check_difference(three_states("{scale: {a.probabilities.no: 0.5}}"), "availability", 0, 0,
                     0.15);
}

TEST(a_subsystem_is_shared)
{
    check_difference(parse_model("format: 1\nsystem: parallel(grid, b)\ndemand: 1\ncomponents:\n"
                                 "  grid: {capacity: 1, subsystem: " EXAMPLES "smart-grid.yaml}\n"
                                 "  b: {capacity: 1, unavailability: 0.5}\n"
                                 "scenarios: {other: {set: {b.unavailability: 0.4}}}\n"),
                     "availability", 0, 0.00806984, 0.04156148);
}

/* The gain is half of b's unavailability, times 0.9 where a is needed too. */
TEST(both_cases_see_the_same_performances)
{
    check_difference(parse_model("format: 1\nsystem: parallel(a, b)\ndemand: [1.5, 2.2]\n"
                                 "components:\n  a: {capacity: 1, unavailability: 0.1}\n"
                                 "  b: {capacity: [1.4, 2], unavailability: [0.1, 0.2]}\n"
                                 "scenarios: {other: {scale: {b.unavailability: 0.5}}}\n"),
                     "availability", 0, 0.9 * 0.05, 0.1);
}

TEST(a_second_seal_gains_what_the_reference_says)
{
    fmss_results *results = solve_file(
        EXAMPLES "standby-pumps.yaml",
        (question){"production_availability", .alphas = NUMBERS(0), .differences = "second_seal"});
    assert_bounds(fmss_results_row(results, 0), 0.00050939, 0.0257836, 1e-7);
    assert_int_equal(fmss_results_row(results, 0)->status, FMSS_EXACT);
    fmss_results_free(results);
}

static void check_refused(question asked, const char *cause)
{
    fmss_model *model = load_model(EXAMPLES "smart-grid.yaml");
    fmss_results *results = NULL;
    fmss_error error;
    assert_int_equal(try_solve(model, asked, &results, &error), FMSS_BAD_INPUT);
    assert_contains(error.message, cause);
    fmss_query *query = make_query(asked);
    assert_int_equal(fmss_importance(model, query, &results, &error), FMSS_BAD_INPUT);
    assert_int_equal(fmss_plan(model, query, &results, &error), FMSS_BAD_INPUT);
    assert_int_equal(fmss_report(model, query, &results, &error), FMSS_BAD_INPUT);
    assert_contains(error.message, "only fmss_solve");
    fmss_query_free(query);
    fmss_model_free(model);
}

TEST(what_has_no_difference_is_refused)
{
    check_refused((question){.differences = ""}, "needs a scenario");
    check_refused((question){.differences = "base"}, "as in --scenario worse");
    check_refused((question){"state_probability", .differences = "worse"}, "one number");
    check_refused((question){.methods = "triangular", .differences = "worse"},
                  "triangular gives no --difference");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_scaled_value_is_the_same_unknown_times_a_factor),
        cmocka_unit_test(a_widened_value_is_the_same_unknown_stretched),
        cmocka_unit_test(a_value_that_is_set_is_new),
        cmocka_unit_test(a_changed_count_keeps_the_unknowns),
        cmocka_unit_test(a_scenario_that_changes_nothing_gives_exactly_zero),
        cmocka_unit_test(a_gain_next_to_certainty_keeps_its_digits),
        cmocka_unit_test(probabilities_with_a_unit_sum_are_shared_all_or_none),
        cmocka_unit_test(a_subsystem_is_shared),
        cmocka_unit_test(both_cases_see_the_same_performances),
        cmocka_unit_test(a_second_seal_gains_what_the_reference_says),
        cmocka_unit_test(what_has_no_difference_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
