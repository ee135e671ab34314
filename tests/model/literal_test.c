/* Variables, uncertain values and observed rates, from a file and from a program. */
#include <string.h>

#include "fuzzy/distribution.h"
#include "tests/model/fixture.h"
#include "tests/support/solve.h"

/* The variable's distribution starts at line 2, column 16. */
#define WITH_VARIABLE(text)                                                                        \
    FORMAT "variables: {x: " text "}\n"                                                            \
           "parameters: {two: 2, vague: [1, 2, 3]}\nsystem: x\ndemand: 1\n"

#define AND_VARIABLE "variables: {x: beta(2, 5)}\n"

static const unknown *unknown_named(const compiled_system *bound, const char *name)
{
    for (size_t i = 0; i < bound->unknowns.count; i++)
        if (strcmp(bound->unknowns.items[i].name, name) == 0)
            return &bound->unknowns.items[i];
    fail_msg("no unknown is named %s", name);
    return bound->unknowns.items;
}

static const fuzzy_number *number_named(const compiled_system *bound, const char *name)
{
    return &bound->numbers[unknown_named(bound, name) - bound->unknowns.items];
}

static void assert_variable(const compiled_system *bound, const char *name, distribution_kind kind,
                            double first, double second)
{
    const unknown *found = unknown_named(bound, name);
    const distribution expected = distribution_of(kind, first, second);
    assert_non_null(found->random);
    assert_int_equal(found->random->kind, kind);
    assert_near(found->random->first, first, 0);
    assert_near(found->random->second, second, 0);
    assert_memory_equal(&number_named(bound, name)->support, &expected.support, sizeof(interval));
    assert_memory_equal(&number_named(bound, name)->core, &expected.support, sizeof(interval));
}

TEST(the_six_distributions_are_bound_and_only_needed_ones_count)
{
    fixture made;
    fixture_parse(&made, FORMAT "parameters: {two: 2}\n"
                                "variables: {a: uniform(-1, two), b: normal(3, two / 4),\n"
                                "  c: lognormal(0, 1), d: beta(2, 5), e: weibull(8, 3),\n"
                                "  f: gamma(4, 7), idle: normal(0, 1)}\n"
                                "components: {p: {capacity: a, unavailability: 0.1}}\n"
                                "definitions: {both: b * c}\n"
                                "system: p + both + d + e\ndemand: f\n");
    assert_int_equal(made.bound->variable_count, 6);
    assert_variable(made.bound, "a", DISTRIBUTION_UNIFORM, -1, 2);
    assert_variable(made.bound, "b", DISTRIBUTION_NORMAL, 3, 0.5);
    assert_variable(made.bound, "c", DISTRIBUTION_LOGNORMAL, 0, 1);
    assert_variable(made.bound, "d", DISTRIBUTION_BETA, 2, 5);
    assert_variable(made.bound, "e", DISTRIBUTION_WEIBULL, 8, 3);
    assert_variable(made.bound, "f", DISTRIBUTION_GAMMA, 4, 7);
    assert_null(unknown_named(made.bound, "idle")->random);
    assert_int_equal(made.notes.lines.count, 1);
    assert_contains(made.notes.lines.items[0], "variable \"idle\" is not used");
    fixture_free(&made);
}

TEST(states_are_ranked_with_a_variable_at_its_mean)
{
    fixture made;
    fixture_parse(
        &made, WITH_COMPONENT(
                   "{states: {gusty: x, firm: 2}, rates: {firm->gusty: 1}}") "variables: {x: "
                                                                             "lognormal(0, 1)}\n");
    assert_near(initial_at_peak(made.bound, 0, "firm"), 1, 0);
    fixture_free(&made);
}

TEST(impossible_distributions_are_refused)
{
    static const refusal table[] = {
        {WITH_VARIABLE("uniform(2, 2)"), 2, 16, "low below high"},
        {WITH_VARIABLE("uniform(-1e308, 1e308)"), 2, 16, "too large"},
        {WITH_VARIABLE("normal(0, 0)"), 2, 16, "the sd of normal(mean, sd) must be above 0"},
        {WITH_VARIABLE("normal(0, 1 - two)"), 2, 16, "must be above 0, not -1"},
        {WITH_VARIABLE("lognormal(0, -1)"), 2, 16, "the sigma of"},
        {WITH_VARIABLE("lognormal(4000, 500)"), 2, 16, "those of the logarithm"},
        {WITH_VARIABLE("beta(0, 1)"), 2, 16, "the a of"},
        {WITH_VARIABLE("beta(1, 1e300)"), 2, 16, "the b of beta(a, b) must lie from"},
        {WITH_VARIABLE("weibull(-1, 1)"), 2, 16, "the scale of"},
        {WITH_VARIABLE("weibull(1, 0)"), 2, 16, "the shape of"},
        {WITH_VARIABLE("weibull(1, 0.001)"), 2, 16, "too large"},
        {WITH_VARIABLE("gamma(-2, 1)"), 2, 16, "the shape of"},
        {WITH_VARIABLE("gamma(2, 0)"), 2, 16, "the scale of"},
        {WITH_VARIABLE("gamma(2)"), 2, 16, "write gamma(shape, scale)"},
        {WITH_VARIABLE("weibul(1, 2)"), 2, 16, "did you mean \"weibull\"?"},
        {WITH_VARIABLE("normal(1, vague - 1)"), 2, 16, "must be above 0, not 0"},
        {WITH_VARIABLE("5"), 2, 16, "one distribution"},
        {WITH_VARIABLE("2 * beta(1, 2)"), 2, 16, "one distribution"},
        {WITH_VARIABLE("normal(beta(1, 2), 1)"), 2, 23, "under \"variables\""},
        {WITH_SYSTEM("1 + normal(0, 1)"), 2, 13, "under \"variables\""},
        {WITH_VARIABLE("beta(1, 2)") "scenarios: {s: {set: {x: 1}}}", 6, 26, "one distribution"},
    };
    assert_refusals(table);
}

TEST(a_variable_is_refused_where_chance_has_no_place)
{
    static const refusal table[] = {
        {WITH_COMPONENT("{capacity: 1, mttf: x, mttr: 1}") AND_VARIABLE, 2, 37,
         "a.mttf cannot depend on the variable \"x\""},
        {WITH_COMPONENT("{capacity: 1, unavailability: x}") AND_VARIABLE, 2, 47, "variable \"x\""},
        {WITH_COMPONENT("{capacity: 1, count: y, unavailability: 0}") AND_VARIABLE
         "definitions: {y: x > 0.5}",
         2, 38, "variable \"x\""},
        {FORMAT "parameters: {p: x}\n" AND_VARIABLE, 2, 17, "variable \"x\""},
        {WITH_VARIABLE("normal(y, 1), y: beta(1, 2)"), 2, 23, "variable \"y\""},
        {WITH_SYSTEM("1 + [x, 2]") AND_VARIABLE, 2, 14, "must be crisp"},
    };
    assert_refusals(table);
}

TEST(uncertain_values_are_triangles_and_their_probabilities_stay_as_written)
{
    fixture made;
    fixture_parse(&made, WITH_COMPONENT("{states: [0, linear(2, 5)],\n"
                                        "  probabilities: [zigzag(0.05, 0.1, 0.3), 0.895]}"));
    assert_true(made.bound->uncertain);
    assert_unknown(made.bound, "a.2", 2, 5);
    assert_near(number_named(made.bound, "a.2")->core.low, 3.5, 0);
    assert_near(initial_at_peak(made.bound, 0, "1"), 0.1, 0);
    assert_near(initial_at_peak(made.bound, 0, "2"), 0.895, 0);
    assert_false(made.bound->parts.items[0].unit_sum);
    fixture_free(&made);
}

#define UNCERTAIN_DEMAND "demand: linear(1, 2)\n"
#define WITH_SUBSYSTEM(file)                                                                       \
    FORMAT "components: {a: {capacity: 1, subsystem: \"" EXAMPLES file "\"}}\nsystem: a\n"

TEST(bad_uncertain_and_observed_values_are_refused)
{
    static const refusal table[] = {
        {WITH_SYSTEM("zigzag(1, 3, 2)"), 2, 9, "out of order"},
        {WITH_SYSTEM("linear(3, two)"), 2, 9, "out of order"},
        {WITH_SYSTEM("observed(-1, 5)"), 2, 9, "a whole number from 0"},
        {WITH_SYSTEM("observed(1.5, 5)"), 2, 9, "a whole number from 0"},
        {WITH_SYSTEM("observed(2e9, 5)"), 2, 9, "a whole number from 0"},
        {WITH_SYSTEM("observed(1, 0)"), 2, 9, "exposure"},
        {WITH_SYSTEM("observed(1, 1e-308)"), 2, 9, "too large"},
        {WITH_SYSTEM("observed(1, vague)"), 2, 21, "must be crisp"},
        {WITH_COMPONENT("{capacity: 1, mttr: 1, mttf: observed(0, 9)}"), 2, 46, "above 0"},
        {WITH_COMPONENT("{states: [0, 1], probabilities: [0.5, linear(0, 0.9)]}"), 2, 50,
         "sum to 0.95 at their medians"},
    };
    assert_refusals(table);
}

TEST(theories_do_not_mix)
{
    static const refusal table[] = {
        {FORMAT "system: [1, 2]\n" UNCERTAIN_DEMAND, 3, 9,
         "this is an uncertain value, but the model has a fuzzy value at m.yaml:2:9"},
        {FORMAT "system: zigzag(1, 2, 3)\ndemand: observed(1, 2)\n", 3, 9,
         "this is a fuzzy value, but the model has an uncertain value at m.yaml:2:9"},
        {FORMAT AND_VARIABLE "system: x\n" UNCERTAIN_DEMAND, 4, 9, "a variable at m.yaml:2:16"},
        {WITH_SUBSYSTEM("fuzzy-pipes.yaml") UNCERTAIN_DEMAND, 4, 9, "a subsystem at m.yaml:2:14"},
        {WITH_SUBSYSTEM("uncertain-flow.yaml") "demand: 1\n", 2, 14, "has uncertain values"},
        {WITH_SUBSYSTEM("feeder-continuous.yaml") "demand: 1\n", 2, 14, "has variables"},
    };
    assert_refusals(table);
}

TEST(a_program_adds_and_changes_a_variable)
{
    fixture made = {0};
    fmss_error error;
    assert_ok(fmss_model_new(NULL, &made.model, &error), error);
    assert_int_equal(fmss_model_add_variable(made.model, "x", fmss_number(1), &error),
                     FMSS_BAD_INPUT);
    assert_ok(fmss_model_add_variable(made.model, "x", fmss_expression("beta(2, 5)"), &error),
              error);
    assert_ok(fmss_model_set(made.model, "system", fmss_expression("x"), &error), error);
    assert_ok(fmss_model_set(made.model, "demand", fmss_observed(3, 52000), &error), error);
    assert_int_equal(fmss_model_set(made.model, "x", fmss_expression("beta(0, 5)"), &error),
                     FMSS_BAD_INPUT);
    assert_ok(fixture_bind(&made), made.error);
    assert_variable(made.bound, "x", DISTRIBUTION_BETA, 2, 5);
    assert_near(fuzzy_peak(number_named(made.bound, "demand")), 3.0 / 52000, 0);

    assert_ok(fmss_model_set(made.model, "x", fmss_expression("gamma(3,4)"), &error), error);
    assert_ok(fixture_bind(&made), made.error);
    assert_variable(made.bound, "x", DISTRIBUTION_GAMMA, 3, 4);
    fixture_free(&made);
}

TEST(a_program_gives_uncertain_values)
{
    fixture made;
    fmss_error error;
    fixture_parse(&made, FORMAT "system: 1\ndemand: 1\n");
    assert_ok(fmss_model_set(made.model, "system", fmss_zigzag(1, 2, 6), &error), error);
    assert_ok(fmss_model_set(made.model, "demand", fmss_linear(0, 4), &error), error);
    assert_int_equal(fmss_model_set(made.model, "demand", fmss_linear(4, 0), &error),
                     FMSS_BAD_INPUT);
    assert_ok(fixture_bind(&made), made.error);
    assert_true(made.bound->uncertain);
    assert_unknown(made.bound, "system", 1, 6);
    assert_near(number_named(made.bound, "system")->core.high, 2, 0);
    assert_near(number_named(made.bound, "demand")->core.high, 2, 0);

    assert_ok(fmss_model_set(made.model, "demand", fmss_interval(0, 4), &error), error);
    assert_int_equal(fixture_bind(&made), FMSS_BAD_INPUT);
    assert_contains(made.error.message, "demand: this is a fuzzy value");
    assert_contains(made.error.message, "an uncertain value at system");
    fixture_free(&made);
}

static void assert_summary(const char *path, const char *part)
{
    fmss_model *model = load_model(path);
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(fmss_check(model, &results, &error), error);
    assert_contains(fmss_results_summary(results), part);
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(the_summary_counts_each_sort_of_value)
{
    assert_summary(EXAMPLES "hybrid-flow.yaml", " 6 fuzzy values\n");
    assert_summary(EXAMPLES "feeder-discrete.yaml", " 13 fuzzy values\n");
    assert_summary(EXAMPLES "feeder-continuous.yaml", " 13 fuzzy values, 3 variables\n");
    assert_summary(EXAMPLES "uncertain-flow.yaml", " 13 uncertain values\n");
}

TEST(a_rate_with_no_events_is_solved)
{
    const question asked = {.measures = "unavailability",
                            .methods = "extension",
                            .times = NUMBERS(100, FMSS_STEADY),
                            .alphas = NUMBERS(0, 0.5, 1)};
    fmss_results *results = solve_text(
        WITH_COMPONENT("{failure_rate: observed(0, 52000), repair_rate: 0.01, capacity: 1}"),
        asked);
    assert_int_equal(fmss_results_row_count(results), 6);
    for (size_t i = 0; i < fmss_results_row_count(results); i++) {
        const fmss_row *row = fmss_results_row(results, i);
        const double rate = log(2 / greater(row->alpha, 0.01)) / 52000;
        const double most = rate / (rate + 0.01) * -expm1(-(rate + 0.01) * row->time);
        assert_relative_bounds(row, 0, most, 1e-12);
    }
    fmss_results_free(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_six_distributions_are_bound_and_only_needed_ones_count),
        cmocka_unit_test(states_are_ranked_with_a_variable_at_its_mean),
        cmocka_unit_test(impossible_distributions_are_refused),
        cmocka_unit_test(a_variable_is_refused_where_chance_has_no_place),
        cmocka_unit_test(uncertain_values_are_triangles_and_their_probabilities_stay_as_written),
        cmocka_unit_test(bad_uncertain_and_observed_values_are_refused),
        cmocka_unit_test(theories_do_not_mix),
        cmocka_unit_test(a_program_adds_and_changes_a_variable),
        cmocka_unit_test(a_program_gives_uncertain_values),
        cmocka_unit_test(the_summary_counts_each_sort_of_value),
        cmocka_unit_test(a_rate_with_no_events_is_solved),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
