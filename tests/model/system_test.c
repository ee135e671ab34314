/* What models bind to, and the components that are refused. */
#include "tests/model/fixture.h"

/* The rest starts at line 2, column 42. */
#define WITH_STATES(rest) WITH_COMPONENT("{states: {up: 1, dn: 0}, " rest "}")

/* The rest starts at line 2, column 31. */
#define WITH_CAPACITY(rest) WITH_COMPONENT("{capacity: 1, " rest "}")

TEST(the_smart_grid_binds)
{
    fixture made;
    fixture_load(&made, EXAMPLES "smart-grid.yaml");
    const compiled_system *grid = made.bound;
    assert_string_equal(grid->name, "Community smart grid");
    assert_string_equal(grid->time_unit, "year");
    assert_string_equal(grid->performance_unit, "MW");
    assert_int_equal(grid->parts.count, 3);
    assert_int_equal(grid->unknowns.count, 13);
    assert_int_equal(made.notes.lines.count, 0);
    assert_unknown(grid, "solar.up", 1.5, 1.7);
    assert_unknown(grid, "diesel.derated->full", 0.2, 0.4);
    assert_unknown(grid, "demand", 1.9, 2.3);

    const system_part *diesel = &grid->parts.items[2];
    assert_true(diesel->used && diesel->has_rates && !diesel->unit_sum);
    assert_int_equal(diesel->process.transition_count, 4);
    assert_near(rate_at_peak(grid, 2, "derated", "down"), 0.02, 0);
    assert_near(initial_at_peak(grid, 2, "full"), 1, 0);
    assert_near(initial_at_peak(grid, 2, "derated"), 0, 0);
    fixture_free(&made);
}

TEST(the_pipes_bind_with_a_unit_sum)
{
    fixture made;
    fixture_load(&made, EXAMPLES "fuzzy-pipes.yaml");
    for (size_t i = 0; i < 3; i++)
        assert_true(made.bound->parts.items[i].unit_sum && !made.bound->parts.items[i].has_rates);
    assert_unknown(made.bound, "pipe2.probabilities.full", 0.59, 0.705);
    assert_near(initial_at_peak(made.bound, 0, "partial"), 0.1, 0);
    fixture_free(&made);
}

TEST(states_rise_by_peak_and_the_first_of_the_best_starts)
{
    fixture made;
    fixture_parse(&made, WITH_COMPONENT("{states: {x: 2, y: [0, 1, 9], z: 2}, rates: {x->y: 3}}"));
    const char *const *names = made.bound->parts.items[0].state_names;
    assert_string_equal(names[0], "y");
    assert_string_equal(names[1], "x");
    assert_string_equal(names[2], "z");
    assert_near(rate_at_peak(made.bound, 0, "x", "y"), 3, 0);
    assert_near(initial_at_peak(made.bound, 0, "x"), 1, 0);
    fixture_free(&made);
}

TEST(initial_is_a_state_or_a_map)
{
    fixture made;
    fixture_parse(&made, WITH_CAPACITY("mttf: 1, mttr: 1, initial: down"));
    assert_near(initial_at_peak(made.bound, 0, "down"), 1, 0);
    assert_near(initial_at_peak(made.bound, 0, "up"), 0, 0);
    fixture_free(&made);

    fixture_parse(&made, WITH_STATES("rates: {up->dn: 1}, initial: {up: 0.7, dn: [0.2, 0.4]}"));
    assert_true(made.bound->parts.items[0].unit_sum);
    assert_unknown(made.bound, "a.initial.dn", 0.2, 0.4);
    fixture_free(&made);
}

TEST(crisp_probabilities_are_rescaled_with_a_warning)
{
    fixture made;
    fixture_parse(&made, WITH_COMPONENT("{states: [5, 3], probabilities: [0.66, 0.33]}"));
    assert_near(initial_at_peak(made.bound, 0, "1"), 2.0 / 3, 1e-15);
    assert_int_equal(made.notes.lines.count, 1);
    assert_contains(made.notes.lines.items[0], "m.yaml:2:50: the probabilities of component \"a\" "
                                               "sum to 0.99, and are rescaled");
    fixture_free(&made);

    fixture_parse(&made, WITH_STATES("probabilities: {up: 0.6666666666, dn: 0.3333333333}"));
    assert_near(initial_at_peak(made.bound, 0, "up"), 2.0 / 3, 1e-15);
    assert_int_equal(made.notes.lines.count, 0);
    fixture_free(&made);
}

TEST(the_true_range_decides_where_the_enclosure_cannot)
{
    fixture made;
    fixture_parse(&made,
                  FORMAT "parameters: {q: [0, 0.2, 0.9], x: [1, 3]}\n"
                         "components:\n"
                         "  a: {states: [0, 1], probabilities: [q, 1 - q]}\n"
                         "  b: {states: [0, 1, 2],\n"
                         "      probabilities: [q^2, 2 * q * (1 - q), (1 - q)^2]}\n"
                         "  c: {capacity: 1, failure_rate: x * (4 - x) - 2, repair_rate: 1}\n"
                         "system: a + b + c\ndemand: 1\n");
    assert_false(made.bound->parts.items[0].unit_sum);
    assert_false(made.bound->parts.items[1].unit_sum);
    assert_near(rate_at_peak(made.bound, 2, "up", "down"), 2, 0);
    fixture_free(&made);
}

TEST(what_the_system_does_not_need_gets_a_warning)
{
    fixture made;
    fixture_parse(&made, FORMAT "parameters: {idle: 1, q: 0.1}\n"
                                "definitions: {power: 2 * light, light: sun}\n"
                                "components:\n"
                                "  panel: {capacity: power, unavailability: q, count: 1}\n"
                                "  sun: {states: [0, 1], probabilities: [0.5, 0.5]}\n"
                                "  spare: {capacity: 1, unavailability: 0}\n"
                                "system: panel\ndemand: 1\n");
    assert_true(made.bound->parts.items[1].used);
    assert_false(made.bound->parts.items[2].used);
    assert_int_equal(made.notes.lines.count, 2);
    assert_contains(made.notes.lines.items[0], "m.yaml:2:14: parameter \"idle\" is not used");
    assert_contains(made.notes.lines.items[1], "m.yaml:7:3: component \"spare\" is not used");
    fixture_free(&made);
}

TEST(a_range_typed_as_a_difference_gets_a_warning)
{
    fixture made;
    fixture_parse(&made, FORMAT "components: {pump: {capacity: 100, unavailability: 0.1}}\n"
                                "system: pump\ndemand: 80-90\n");
    assert_int_equal(made.notes.lines.count, 1);
    assert_contains(made.notes.lines.items[0], "m.yaml:4:9: the demand is below 0");
    fixture_free(&made);
}

TEST(bad_forms_are_refused)
{
    static const refusal table[] = {
        {WITH_COMPONENT("5"), 2, 17, "must be a map"},
        {WITH_COMPONENT("{}"), 2, 14, "is incomplete; give it failure_rate"},
        {WITH_COMPONENT("{capcity: 1}"), 2, 18, "did you mean \"capacity\"?"},
        {WITH_COMPONENT("{states: {}}"), 2, 26, "a value for each state"},
        {WITH_COMPONENT("{states: {x: 1, x: 2}}"), 2, 33, "duplicate key \"x\""},
        {WITH_COMPONENT("{states: {x->y: 1}}"), 2, 27, "has an arrow"},
        {WITH_COMPONENT("{states: [0, 1], rates: {}}"), 2, 26, "must be a map"},
        {WITH_COMPONENT("{states: [0, 1], probabilities: [1]}"), 2, 49, "differ in length"},
        {WITH_STATES("probabilities: [1, 0]"), 2, 57, "both maps or both lists"},
        {WITH_STATES("count: 1"), 2, 14, "give it rates or probabilities"},
        {WITH_STATES("capacity: 1"), 2, 42, "both \"states\" and \"capacity\""},
        {WITH_CAPACITY("mttf: 1"), 2, 14, "incomplete"},
        {WITH_CAPACITY("count: 2"), 2, 14, "incomplete"},
        {WITH_CAPACITY("mttf: 1, failure_rate: 1"), 2, 40, "both \"mttf\" and \"failure_rate\""},
        {WITH_CAPACITY("unavailability: 0, initial: up"), 2, 50, "cannot have both"},
        {WITH_CAPACITY("index: extension"), 2, 14, "no subsystem"},
        {WITH_CAPACITY("subsystem: x, index: best"), 2, 52, "triangular or extension"},
    };
    assert_refusals(table);
}

TEST(bad_rates_and_counts_are_refused)
{
    static const refusal table[] = {
        {WITH_STATES("rates: {up->nd: 1}"), 2, 50, "has no state \"nd\"; did you mean \"dn\"?"},
        {WITH_STATES("rates: {up: 1}"), 2, 50, "write \"from -> to: rate\""},
        {WITH_STATES("rates: {up->up: 1}"), 2, 50, "to itself"},
        {WITH_STATES("rates: {up->dn: 1, up -> dn: 2}"), 2, 61, "duplicate rate"},
        {WITH_STATES("rates: {up->dn: -1}"), 2, 58,
         "a.up->dn is -1, but a rate cannot be negative"},
        {WITH_STATES("rates: {up->dn: [-1, 1, 2]}"), 2, 58, "reaches -1"},
        {WITH_STATES("rates: {up->dn: 1e200 * 1e200}"), 2, 58, "not finite"},
        {WITH_STATES("rates: {up->dn: 1 / 0}"), 2, 60, "divide by zero"},
        {WITH_CAPACITY("mttf: [0, 1], mttr: 1"), 2, 37, "a mean time must be above 0"},
        {WITH_CAPACITY("count: -1, unavailability: 0"), 2, 38, "from 0 to 1000000, not -1"},
        {WITH_CAPACITY("count: 2.5, unavailability: 0"), 2, 38, "whole number"},
        {WITH_CAPACITY("count: [1, 2], unavailability: 0"), 2, 38, "must be crisp"},
        {WITH_CAPACITY("count: 99999999999, unavailability: 0"), 2, 38, "to 1000000"},
    };
    assert_refusals(table);
}

TEST(bad_probabilities_are_refused)
{
    static const refusal table[] = {
        {WITH_CAPACITY("unavailability: [0.5, 1.5]"), 2, 47, "reaches 1.5"},
        {WITH_STATES("probabilities: {up: -0.1, dn: 1}"), 2, 62, "between 0 and 1"},
        {WITH_STATES("probabilities: {up: 1}"), 2, 14, "no probability for its state \"dn\""},
        {WITH_STATES("probabilities: {up: 0.9, dn: 0.08}"), 2, 62, "sum to 0.98"},
        {WITH_STATES("probabilities: {up: 0.9, dn: [0, 0.099, 1]}"), 2, 62, "at most 0.999"},
        {WITH_STATES("probabilities: {up: 0.9, dn: [0.2, 1]}"), 2, 62, "at least 1.1"},
        {WITH_STATES("rates: {up->dn: 1}, initial: upp"), 2, 71, "did you mean \"up\"?"},
        {WITH_STATES("rates: {up->dn: 1}, initial: [1, 0]"), 2, 71, "needs a state"},
        {WITH_STATES("rates: {up->dn: 1}, initial: {up: 0.5}"), 2, 76, "initial probabilities"},
    };
    assert_refusals(table);
}

TEST(cycles_and_varying_parameters_are_refused)
{
    static const refusal table[] = {
        {FORMAT "definitions: {a: b, b: c, c: b}\nsystem: a\ndemand: 1", 2, 30, ": b -> c -> b"},
        {FORMAT "parameters: {p: p}\nsystem: 1\ndemand: 1", 2, 17, ": p -> p"},
        {WITH_COMPONENT("{capacity: d, unavailability: 0}") "definitions: {d: a}", 5, 18,
         ": a -> d -> a"},
        {WITH_CAPACITY("unavailability: 0") "parameters: {p: d}\ndefinitions: {d: a}", 5, 17,
         "p cannot depend on the component \"a\""},
    };
    assert_refusals(table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_smart_grid_binds),
        cmocka_unit_test(the_pipes_bind_with_a_unit_sum),
        cmocka_unit_test(states_rise_by_peak_and_the_first_of_the_best_starts),
        cmocka_unit_test(initial_is_a_state_or_a_map),
        cmocka_unit_test(crisp_probabilities_are_rescaled_with_a_warning),
        cmocka_unit_test(the_true_range_decides_where_the_enclosure_cannot),
        cmocka_unit_test(what_the_system_does_not_need_gets_a_warning),
        cmocka_unit_test(a_range_typed_as_a_difference_gets_a_warning),
        cmocka_unit_test(bad_forms_are_refused),
        cmocka_unit_test(bad_rates_and_counts_are_refused),
        cmocka_unit_test(bad_probabilities_are_refused),
        cmocka_unit_test(cycles_and_varying_parameters_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
