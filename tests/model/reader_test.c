/* The forms of YAML that are read, and the files that are refused. */
#include "model/model.h"
#include "tests/model/fixture.h"

#define WITH_SCENARIO(body)                                                                        \
    FORMAT "scenarios: {s: " body "}\n"                                                            \
           "components: {pump: {capacity: 1, mttf: 9, mttr: 1}}\nsystem: pump\ndemand: 1\n"

TEST(json_is_read)
{
    fixture made;
    fixture_parse(&made, "{\"format\":1,\"name\":\"J\",\n\t\"components\":{\"a\":{\"capacity\":"
                         "[1,2,3],\"unavailability\":1E-1}},\"system\":\"a\",\"demand\":1}");
    assert_string_equal(made.bound->name, "J");
    assert_unknown(made.bound, "a.capacity", 1, 3);
    assert_near(initial_at_peak(made.bound, 0, "down"), 0.1, 0);
    fixture_free(&made);
}

TEST(aliases_are_copies_and_merged_keys_give_way)
{
    fixture made;
    fixture_parse(&made, FORMAT "components:\n"
                                "  a: &unit {capacity: [1, 2], mttf: 10, mttr: 1}\n"
                                "  b: *unit\n"
                                "  c: {mttf: 20, <<: [{mttr: 4}, *unit]}\n"
                                "system: a + b + c\ndemand: 1\n");
    assert_int_equal(made.bound->unknowns.count, 3);
    assert_unknown(made.bound, "c.capacity", 1, 2);
    assert_near(rate_at_peak(made.bound, 1, "up", "down"), 0.1, 0);
    assert_near(rate_at_peak(made.bound, 2, "up", "down"), 0.05, 0);
    assert_near(rate_at_peak(made.bound, 2, "down", "up"), 0.25, 0);
    fixture_free(&made);
}

TEST(calls_that_yaml_splits_are_joined)
{
    fixture made;
    fixture_parse(&made, WITH_COMPONENT("{failure_rate: max(1, min(2, 3), 1), repair_rate: 7,\n"
                                        "  capacity: [min(1,\n  2), max(3, 4)]}"));
    assert_near(rate_at_peak(made.bound, 0, "up", "down"), 2, 0);
    assert_near(rate_at_peak(made.bound, 0, "down", "up"), 7, 0);
    assert_unknown(made.bound, "a.capacity", 1, 4);
    fixture_free(&made);
}

TEST(arrows_and_state_names_come_in_many_forms)
{
    fixture made;
    fixture_parse(&made, "\ufeff" WITH_COMPONENT("{states: {on: 2, no: 1, 1: 0, half way: 1},\r\n"
                                                 " rates: {on->no: 1, no -> 1: 2, 1 \u2192 on: 3,"
                                                 " half way  ->\u00a0on: 4}}"));
    assert_near(rate_at_peak(made.bound, 0, "on", "no"), 1, 0);
    assert_near(rate_at_peak(made.bound, 0, "no", "1"), 2, 0);
    assert_near(rate_at_peak(made.bound, 0, "1", "on"), 3, 0);
    assert_near(rate_at_peak(made.bound, 0, "half way", "on"), 4, 0);
    fixture_free(&made);
}

TEST(scenarios_are_kept)
{
    fixture made;
    fixture_load(&made, EXAMPLES "smart-grid.yaml");
    assert_int_equal(made.model->scenarios.count, 6);
    const scenario *study = &made.model->scenarios.items[4];
    assert_string_equal(study->name, "worse_diesel");
    assert_int_equal(study->changes.count, 2);
    assert_int_equal(study->changes.items[1].kind, FMSS_CHANGE_SCALE);
    assert_string_equal(formula_name(study->changes.items[1].value), "diesel.repair");
    assert_near(study->changes.items[1].value->tokens[0].number, 0.9, 0);
    fixture_free(&made);
}

TEST(bad_yaml_is_refused)
{
    static const refusal table[] = {
        {"", 1, 1, "the file is empty"},
        {"- 1\n", 1, 1, "must be a map"},
        {FORMAT "name: caf\x01 noir\n", 2, 10, "not plain text"},
        {FORMAT "components:\n\ta: 1\n", 3, 1, "tab for indentation"},
        {FORMAT "units:\n  time: h\n\tperformance: W\n", 4, 1, "tab for indentation"},
        {FORMAT "demand: [1, 2\n", 3, 1, "from line 2"},
        {FORMAT "demand: [1, 2] * 3\n", 2, 17, "put it in quotes"},
        {FORMAT "parameters: {a: 2 * [1, 2]}\n", 2, 21, "put it in quotes"},
        {FORMAT "demand: 1\ndemand: 2\n", 3, 1,
         "duplicate key \"demand\"; it is already on line 2"},
        {FORMAT "---\n" FORMAT, 2, 1, "a second document"},
        {FORMAT "demand: *x\n", 2, 9, "has no anchor"},
        {FORMAT "demand: &x [*x]\n", 2, 13, "inside its own anchor"},
        {FORMAT "demand: !!str 1\n", 2, 9, "tags"},
        {FORMAT "demand: \"1\\0\"\n", 2, 9, "null character"},
        {FORMAT "<<: 1\n", 2, 5, "merges a map"},
        {FORMAT "[a]: 1\n", 2, 1, "a key must be a name"},
    };
    assert_refusals(table);
}

TEST(bad_sections_are_refused)
{
    static const refusal table[] = {
        {"system: 1\n", 1, 1, "start it with \"format: 1\""},
        {"novelty: 1\nformat: 99\n", 2, 9, "format \"99\" is not supported"},
        {FORMAT "demnad: 1\n", 2, 1, "unknown key \"demnad\" in a model; did you mean \"demand\"?"},
        {FORMAT "units: {power: W}\n", 2, 9, "it takes time, performance"},
        {FORMAT "name: [a]\n", 2, 7, "needs some text"},
        {FORMAT "parameters: [a]\n", 2, 13, "must be a map"},
        {FORMAT "parameters: {a: {b: 1}}\n", 2, 17, "found a map"},
        {FORMAT "parameters: {a b: 1}\n", 2, 14, "cannot stand in an expression"},
        {FORMAT "parameters: {t: 1}\n", 2, 14, "reserved"},
        {FORMAT "definitions: {age: 1}\n", 2, 15, "reserved"},
        {FORMAT "parameters: {a: 1}\ndefinitions: {a: 2}\n", 3, 15, "already a parameter"},
        {FORMAT "demand: 1\n", 1, 1, "no \"system\""},
        {FORMAT "system: 1\n", 1, 1, "no \"demand\""},
        {FORMAT "plan: {chose: {}}\n", 2, 8, "did you mean \"choose\"?"},
    };
    assert_refusals(table);
}

TEST(bad_scenarios_are_refused)
{
    static const refusal table[] = {
        {WITH_SCENARIO("{scael: {}}"), 2, 17, "did you mean \"scale\"?"},
        {WITH_SCENARIO("{scale: 2}"), 2, 24, "must be a map"},
        {WITH_SCENARIO("{scale: {pmup.repair: 2}}"), 2, 25, "did you mean \"pump\"?"},
        {WITH_SCENARIO("{scale: {pump.count: 2}}"), 2, 25, "no value \"pump.count\" to scale"},
        {WITH_SCENARIO("{scale: {repair: [1, 2]}}"), 2, 33, "one number"},
        {WITH_SCENARIO("{widen: {repair: -1}}"), 2, 33, "negative"},
        {WITH_SCENARIO("{set: {demand: pmup}}"), 2, 31, "did you mean \"pump\"?"},
        {FORMAT "scenarios: {base: {}}\n", 2, 13, "cannot be named \"base\""},
    };
    assert_refusals(table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(json_is_read),
        cmocka_unit_test(aliases_are_copies_and_merged_keys_give_way),
        cmocka_unit_test(calls_that_yaml_splits_are_joined),
        cmocka_unit_test(arrows_and_state_names_come_in_many_forms),
        cmocka_unit_test(scenarios_are_kept),
        cmocka_unit_test(bad_yaml_is_refused),
        cmocka_unit_test(bad_sections_are_refused),
        cmocka_unit_test(bad_scenarios_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
