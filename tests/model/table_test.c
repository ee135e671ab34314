/* Tables of units and of demand, as they are read and bound. */
#include <string.h>

#include "tests/model/fixture.h"

#define CSV BUILT "table_test.csv"

#define FLEET(keys)                                                                                \
    FORMAT "components: {g: {table: \"" CSV "\"" keys "}}\nsystem: parallel(g)\ndemand: 1\n"

#define LOAD(keys) FORMAT "system: 5\ndemand: {table: \"" CSV "\"" keys "}\n"

#define UNITS "name,capacity,count,mttf,mttr,fuel\nA,10,2,100,5,coal\nB,20,1,200,8,gas\n"
#define HOURS "hour,north,south\n1,1,2\n2,2,1\n3,4,1\n4,0,1\n"

static void save(const char *table)
{
    FILE *file = fopen(CSV, "w");
    assert_non_null(file);
    assert_true(fputs(table, file) >= 0);
    assert_int_equal(fclose(file), 0);
}

static void parse_with(fixture *made, const char *table, const char *text)
{
    save(table);
    fixture_parse(made, text);
}

static void set(fixture *made, const char *name, const char *value)
{
    assert_ok(fmss_model_set(made->model, name, fmss_expression(value), &made->error), made->error);
    assert_ok(fixture_bind(made), made->error);
}

static void assert_set_refused(fixture *made, const char *name, const char *cause)
{
    assert_int_equal(fmss_model_set(made->model, name, fmss_number(1), &made->error),
                     FMSS_BAD_INPUT);
    assert_contains(made->error.message, cause);
}

static void assert_summary(const fixture *made, const char *part)
{
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(fmss_check(made->model, &results, &error), error);
    assert_contains(fmss_results_summary(results), part);
    fmss_results_free(results);
}

TEST(each_row_is_a_component_with_its_own_unknowns)
{
    fixture made;
    parse_with(&made, UNITS, FLEET(", spread: {mttf: 0.2, capacity: 0}"));
    assert_int_equal(made.bound->parts.count, 2);
    assert_int_equal(made.bound->parts.items[0].count, 2);
    assert_int_equal(made.bound->unknowns.count, 2);
    assert_unknown(made.bound, "g.A.mttf", 80, 120);
    assert_unknown(made.bound, "g.B.mttf", 160, 240);
    assert_near(rate_at_peak(made.bound, 1, "down", "up"), 1.0 / 8, 1e-15);
    assert_int_equal(made.notes.lines.count, 0);
    assert_summary(&made, "g: 3 units from 2 rows, total capacity 40\n");
    fixture_free(&made);
}

TEST(every_row_has_a_name_that_can_be_set)
{
    static const char *const names[] = {"g.Unit 1.5", "g.Unit 1", "g.twin@4", "g.twin@5",
                                        "g.row6",     "g.a_b",    "g.mttf"};
    fixture made;
    parse_with(&made, "name,capacity\nUnit 1.5,1\nUnit 1,1\ntwin,1\ntwin,1\n,1\na=b,1\nmttf,1\n",
               FLEET(", mttf: 9, mttr: 1"));
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        char name[40];
        (void)snprintf(name, sizeof name, "%s.mttf", names[i]);
        assert_string_equal(made.bound->parts.items[i].name, names[i]);
        set(&made, name, "[1, 3]");
        assert_unknown(made.bound, name, 1, 3);
        assert_int_equal(made.bound->unknowns.count, i + 1);
    }
    set(&made, "g.Unit 1.5.maintenance.every", "7");
    assert_near(made.bound->parts.items[0].process.calendar.tasks->every, 7, 0);
    assert_set_refused(&made, "g.twin.mttf", "did you mean \"twin@4\"?");
    assert_set_refused(&made, "g.mtff", "did you mean \"mttf\"?");
    assert_set_refused(&made, "g.row6.mtff", "did you mean \"mttf\"?");
    assert_set_refused(&made, "g", "is a table");
    fixture_free(&made);
}

TEST(groups_and_the_table_reach_every_row)
{
    fixture made;
    parse_with(&made, UNITS, FLEET("") "scenarios: {s: {scale: {failure: 2, g.repair: 2}}}\n");
    set(&made, "failure", "0.5");
    set(&made, "g.mttr", "4");
    set(&made, "g.B.repair", "3");
    set(&made, "g.count", "5");
    for (size_t row = 0; row < 2; row++) {
        assert_near(rate_at_peak(made.bound, row, "up", "down"), 0.5, 0);
        assert_near(rate_at_peak(made.bound, row, "down", "up"), row == 0 ? 0.25 : 3, 0);
        assert_int_equal(made.bound->parts.items[row].count, 5);
    }
    fixture_free(&made);
}

TEST(a_key_beside_the_table_holds_for_all_rows)
{
    fixture made;
    parse_with(&made, UNITS,
               FLEET(", mttr: 50, spread: {mttr: 0.5}, initial: down, maintenance: {every: 2}"));
    assert_unknown(made.bound, "g.B.mttr", 25, 75);
    assert_near(initial_at_peak(made.bound, 1, "down"), 1, 0);
    assert_near(made.bound->parts.items[1].process.calendar.tasks->every, 2, 0);
    assert_int_equal(made.notes.lines.count, 1);
    assert_contains(made.notes.lines.items[0], "the column \"mttr\" is not read");
    fixture_free(&made);

    parse_with(&made, UNITS, FLEET(", unavailability: [0.1, 0.2]"));
    assert_unknown(made.bound, "g.A.unavailability", 0.1, 0.2);
    assert_unknown(made.bound, "g.B.unavailability", 0.1, 0.2);
    fixture_free(&made);
}

TEST(where_picks_rows_and_tells_of_a_value_that_none_has)
{
    fixture made;
    parse_with(&made, UNITS "C,NA,,,,wind\n", FLEET(", where: {Fuel: [GAS, cole], count: 1.0}"));
    assert_summary(&made, "g: 1 unit from 1 of 3 rows, total capacity 20\n");
    assert_int_equal(made.notes.lines.count, 1);
    assert_contains(made.notes.lines.items[0], "no row has \"cole\"");
    fixture_free(&made);
}

TEST(where_tells_of_a_merged_cell_but_not_of_a_column_of_ticks)
{
    fixture made;
    parse_with(&made, UNITS "C,5,1,100,5,\n", FLEET(", where: {fuel: gas}"));
    assert_int_equal(made.notes.lines.count, 1);
    assert_contains(made.notes.lines.items[0], "row 4 is left out, since it is empty");
    fixture_free(&made);
    parse_with(&made, UNITS "C,5,1,100,5,\n", FLEET(", where: {fuel: [coal, gas]}"));
    assert_int_equal(made.notes.lines.count, 0);
    fixture_free(&made);
}

TEST(a_path_may_be_written_as_on_windows)
{
    fixture made;
    parse_with(&made, HOURS,
               FORMAT "system: 5\ndemand: {table: '" BUILT
                      "tests\\..\\table_test.csv', column: north}\n");
    assert_summary(&made, "4 periods");
    fixture_free(&made);
}

TEST(an_unused_table_gets_one_warning)
{
    fixture made;
    parse_with(&made, UNITS, FLEET(""));
    set(&made, "system", "1");
    assert_int_equal(made.notes.lines.count, 1);
    assert_contains(made.notes.lines.items[0], "table \"g\" is not used");
    assert_ok(fmss_model_set(made.model, "system", fmss_expression("g + 1"), &made.error),
              made.error);
    assert_int_equal(fixture_bind(&made), FMSS_BAD_INPUT);
    assert_contains(made.error.message, "\"g\" stands for 3 units");
    fixture_free(&made);
}

TEST(a_demand_table_is_one_more_component)
{
    fixture made;
    parse_with(&made, HOURS, LOAD(", column: [north, south], scale: [1, 2, 3], step: 0.5"));
    const system_part *load = made.bound->parts.items;
    assert_true(load->is_demand);
    assert_int_equal(load->process.state_count, 3);
    assert_int_equal(made.bound->period_count, 4);
    assert_unknown(made.bound, "demand.scale", 1, 3);
    assert_summary(&made, "0 components (0 units");
    assert_summary(&made, "demand: 4 periods of 0.5, peak within 5 to 15\n");

    set(&made, "demand.scale", "2");
    set(&made, "demand.step", "24");
    assert_summary(&made, "demand: 4 periods of 24, peak 10\n");
    set(&made, "demand", "4");
    assert_int_equal(made.bound->period_count, 0);
    assert_int_equal(made.bound->parts.count, 0);
    assert_set_refused(&made, "demand.scale", "is not a table");
    fixture_free(&made);
}

TEST(a_subsystem_keeps_its_own_copy_of_the_tables)
{
    fixture inner;
    fixture outer;
    const double loads[] = {3, 1, 3};
    parse_with(&inner, UNITS, FLEET(""));
    fixture_parse(&outer, FORMAT "system: 1\ndemand: 1\n");
    assert_ok(fmss_model_set_demand_table(inner.model, 3, loads, &inner.error), inner.error);
    assert_ok(
        fmss_model_add_subsystem(outer.model, "s", fmss_number(1), inner.model, NULL, &outer.error),
        outer.error);
    fixture_free(&inner);
    assert_ok(fixture_bind(&outer), outer.error);
    const compiled_system *copy = outer.bound->subsystems.items[0].system;
    assert_int_equal(copy->period_count, 3);
    assert_string_equal(copy->parts.items[1].name, "g.B");
    assert_near(expression_at(&copy->pool, copy->performance).range.high, 40, 0);
    fixture_free(&outer);
}

TEST(a_rate_pairs_with_a_mean_time_for_want_of_another)
{
    fixture made;
    parse_with(&made, "capacity,failure_rate,mttr\n1,3,4\n", FLEET(""));
    assert_near(rate_at_peak(made.bound, 0, "up", "down"), 3, 0);
    assert_near(rate_at_peak(made.bound, 0, "down", "up"), 0.25, 0);
    fixture_free(&made);
    parse_with(&made, "capacity,failure_rate,mttf,mttr\n1,3,2,4\n", FLEET(""));
    assert_near(rate_at_peak(made.bound, 0, "up", "down"), 0.5, 0);
    fixture_free(&made);
    parse_with(&made, "capacity,mttf,mttr\n1,2,4\n", FLEET(", repair_rate: 7"));
    assert_near(rate_at_peak(made.bound, 0, "down", "up"), 7, 0);
    fixture_free(&made);
}

TEST(a_table_with_no_capacity_is_read_with_a_warning)
{
    fixture made;
    parse_with(&made, "MW,mttf,mttr\n5,2,3\n", FLEET(""));
    assert_int_equal(made.notes.lines.count, 1);
    assert_contains(made.notes.lines.items[0], "each unit delivers 1");
    fixture_free(&made);
}

TEST(bad_tables_are_refused)
{
    static const struct {
        const char *table, *text, *cause;
    } cases[] = {
        {"", WITH_COMPONENT("{table: absent.csv}"), "m.yaml:2:25: cannot read \"absent.csv\""},
        {"", WITH_COMPONENT("{capacity: 1, spread: {}}"), "but no table"},
        {UNITS, FLEET(", states: {a: 1}"), "cannot have both"},
        {UNITS, FLEET(", columns: {capacity: MW}"), "\"mttr\", \"fuel\""},
        {UNITS, FLEET(", columns: {capcity: MW}"), "did you mean \"capacity\"?"},
        {"capacity,mttf\n1,2\n", FLEET(""), "no column \"mttr\""},
        {"capacity,mttf,mttr,unavailability\n1,2,3,0\n", FLEET(""), "and also unavailability"},
        {UNITS, FLEET(", columns: {mttf: mttf}, failure_rate: 1"), "name only those to use"},
        {UNITS, FLEET(", columns: {mttf: mttf}, mttf: 1"), "both as a column and for all rows"},
        {UNITS "C,NA,1,1,1,\n", FLEET(""), "table_test.csv:4: row 4, column \"capacity\""},
        {UNITS "C,1,1,,1,\n", FLEET(""), "row 4, column \"mttf\""},
        {UNITS "C,1,1,0,1,\n", FLEET(""), "row 4, column \"mttf\": mttf is 0"},
        {UNITS "C,-1,1,1,1,\n", FLEET(""), "a capacity cannot be negative"},
        {UNITS "C,1,1.5,1,1,\n", FLEET(""), "a count is a whole number"},
        {UNITS "C,1,99999999999,1,1,\n", FLEET(""), "past the limit"},
        {"capacity,FOR (%)\n1,0.5\n", FLEET(", columns: {unavailability: FOR (%)}"),
         "write 0.5% for a percentage"},
        {"capacity,unavailability\n1,4\n", FLEET(""), "write 0.04 or 4%"},
        {"capacity,unavailability\n1,0.9\n", FLEET(", spread: {unavailability: 0.2}"),
         "0.9 before its spread"},
        {UNITS, FLEET(", spread: {mttf: 20}"), "from 0 to 1"},
        {UNITS, FLEET(", spread: {failure_rate: 0.1}"), "no \"failure_rate\" to spread"},
        {UNITS, FLEET(", mttr: [1, 2], spread: {mttr: 0.1}"), "only a plain number"},
        {UNITS, FLEET(", where: {fuel: oil}"), "its column \"fuel\" has \"coal\", \"gas\""},
        {UNITS, FLEET(", where: {fuel: gas, name: A}"), "none meets all its conditions"},
        {UNITS, FLEET(", where: {kind: gas}"), "no column \"kind\""},
        {HOURS, LOAD(""), "needs a file and a column"},
        {HOURS, LOAD(", column: east"), "\"north\", \"south\""},
        {HOURS, LOAD(", column: [north, North]"), "named twice"},
        {HOURS "5,,1\n", LOAD(", column: north"), "row 6, column \"north\""},
        {HOURS, LOAD(", column: north, step: 0"), "must be above 0"},
        {HOURS, LOAD(", column: north, step: [1, 2]"), "must be crisp"},
        {HOURS, LOAD(", column: north, scale: 1e308"), "not finite"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        fmss_model *model = NULL;
        fmss_error error = {0};
        save(cases[i].table);
        const fmss_status status =
            fmss_model_parse(cases[i].text, strlen(cases[i].text), "m.yaml", &model, &error);
        assert_contains(error.message, cases[i].cause);
        assert_int_equal(status, FMSS_BAD_INPUT);
    }
}

TEST(a_heading_in_percent_scales_its_bare_cells)
{
    const double shares[] = {0.005, 0.04, 0.002};
    fixture made;
    parse_with(&made, "capacity,FOR (%)\n1,0.5\n2,4\n3,0.2%\n",
               FLEET(", columns: {unavailability: FOR (%)}"));
    for (size_t i = 0; i < COUNT_OF(shares); i++)
        assert_relative(initial_at_peak(made.bound, i, "down"), shares[i], 1e-15);
    fixture_free(&made);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_row_is_a_component_with_its_own_unknowns),
        cmocka_unit_test(every_row_has_a_name_that_can_be_set),
        cmocka_unit_test(groups_and_the_table_reach_every_row),
        cmocka_unit_test(a_key_beside_the_table_holds_for_all_rows),
        cmocka_unit_test(where_picks_rows_and_tells_of_a_value_that_none_has),
        cmocka_unit_test(where_tells_of_a_merged_cell_but_not_of_a_column_of_ticks),
        cmocka_unit_test(a_path_may_be_written_as_on_windows),
        cmocka_unit_test(an_unused_table_gets_one_warning),
        cmocka_unit_test(a_demand_table_is_one_more_component),
        cmocka_unit_test(a_subsystem_keeps_its_own_copy_of_the_tables),
        cmocka_unit_test(a_rate_pairs_with_a_mean_time_for_want_of_another),
        cmocka_unit_test(a_table_with_no_capacity_is_read_with_a_warning),
        cmocka_unit_test(bad_tables_are_refused),
        cmocka_unit_test(a_heading_in_percent_scales_its_bare_cells),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
