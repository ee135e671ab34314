/* Large models are read, and those past a limit are refused with its name. */
#include <string.h>

#include "input/model.h"
#include "input/reader.h"
#include "model/limits.h"
#include "model/system.h"
#include "tests/model/fixture.h"

enum {
    MANY = 10000
};

static void assert_past_limit(const long_text *text, const char *limit)
{
    fmss_model *model = NULL;
    fmss_error error;
    assert_int_equal(fmss_model_parse(text->items, text->count, NULL, &model, &error),
                     FMSS_BAD_INPUT);
    assert_contains(error.message, limit);
}

static void assert_repeat_past_limit(const char *start, const char *repeated, size_t count,
                                     const char *limit)
{
    arena memory = {0};
    long_text text = {0};
    append(&text, &memory, FORMAT "demand: 1\n%s", start);
    for (size_t i = 0; i < count; i++)
        append(&text, &memory, "%s", repeated);
    assert_past_limit(&text, limit);
    arena_free(&memory);
}

TEST(a_sum_of_many_components_is_one_node)
{
    arena memory = {0};
    long_text text = {0};
    append(&text, &memory, FORMAT "demand: 1\ncomponents:\n");
    for (int i = 0; i < MANY; i++)
        append(&text, &memory, "  c%d: {capacity: 1, mttf: [8, 9, 10], mttr: 1}\n", i);
    append(&text, &memory, "system: c0");
    for (int i = 1; i < MANY; i++)
        append(&text, &memory, " %c c%d", i % 2 == 0 ? '+' : '-', i);

    fixture made;
    fixture_parse(&made, text.items);
    const expression_node system = expression_at(&made.bound->pool, made.bound->performance);
    assert_int_equal(system.op, OP_SUM);
    assert_int_equal(system.count, MANY);
    assert_int_equal(made.bound->unknowns.count, MANY);
    fixture_free(&made);
    arena_free(&memory);
}

TEST(a_long_chain_of_definitions_binds_and_its_cycle_is_named)
{
    arena memory = {0};
    long_text text = {0};
    append(&text, &memory, FORMAT "demand: 1\nsystem: d0\ndefinitions:\n");
    for (int i = 0; i < MANY; i++)
        append(&text, &memory, "  d%d: d%d + 1\n", i, i + 1);
    append(&text, &memory, "  d%d: 0", MANY);

    fixture made;
    fixture_parse(&made, text.items);
    assert_near(expression_at(&made.bound->pool, made.bound->performance).range.low, MANY, 0);
    append(&text, &memory, " + d0");
    assert_past_limit(&text, " -> ... -> d0");
    fixture_free(&made);
    arena_free(&memory);
}

TEST(deep_nesting_is_refused)
{
    assert_repeat_past_limit("system: ", "[", 200000, "limit of 32 levels");
    assert_repeat_past_limit("system: ", "(", 200000, "limit of 100 levels");
    assert_repeat_past_limit("system: 1", "-", 200000, "limit of 100 levels");
    assert_repeat_past_limit("system: 1", "^1", 200000, "limit of 100 levels");
}

TEST(long_text_is_refused)
{
    assert_repeat_past_limit("system: ", "x", 201, "limit of 200 bytes");
    assert_repeat_past_limit("system: 1", "+1", 500000, "limit of 1000000 numbers");
    assert_repeat_past_limit("", "# A comment of thirty-two bytes\n", 1 << 19, "limit of 16 MiB");
}

TEST(doubling_aliases_are_refused)
{
    arena memory = {0};
    long_text text = {0};
    append(&text, &memory, FORMAT "parameters:\n  p0: &p0 1\n");
    for (int i = 1; i < 60; i++)
        append(&text, &memory, "  p%d: &p%d [*p%d, *p%d]\n", i, i, i - 1, i - 1);
    assert_past_limit(&text, "limit of 2000000 keys and values");

    text.count = 0;
    append(&text, &memory, FORMAT "parameters:\n  p0: &p0 %0100d\n", 1);
    for (int i = 1; i < 60; i++)
        append(&text, &memory, "  p%d: &p%d [*p%d, *p%d]\n", i, i, i - 1, i - 1);
    assert_past_limit(&text, "limit of 16 MiB");
    arena_free(&memory);
}

TEST(too_many_states_and_units_are_refused)
{
    arena memory = {0};
    long_text text = {0};
    append(&text, &memory, FORMAT "components: {a: {states: [0");
    for (int i = 0; i < MANY; i++)
        append(&text, &memory, ", 1");
    append(&text, &memory, "]}}");
    assert_past_limit(&text, "limit of 10000 states");

    text.count = 0;
    append(&text, &memory, FORMAT "components:\n  a: &a {capacity: 1, unavailability: 0}\n");
    append(&text, &memory, "  b: {<<: *a, count: 1000000}\n");
    assert_past_limit(&text, "limit of 1000000 units");
    arena_free(&memory);
}

TEST(a_chain_too_large_for_dense_work_is_refused)
{
    arena memory = {0};
    long_text text = {0};
    append(&text, &memory, FORMAT "components: {a: {rates: {s0 -> s1: 1}, states: {s0: 0");
    for (int i = 1; i <= MOST_CHAIN_STATES; i++)
        append(&text, &memory, ", s%d: 1", i);
    append(&text, &memory, "}}}");
    assert_past_limit(&text, "limit of 2000 states for one with rates");
    arena_free(&memory);
}

TEST(too_many_directives_columns_and_scenarios_are_refused)
{
    assert_repeat_past_limit("", "%TAG ! x\n", 101, "limit of 100 %TAG lines");

    arena memory = {0};
    long_text text = {0};
    append(&text, &memory, FORMAT "system: 1\ndemand: 1\nscenarios:\n");
    for (int i = 0; i <= MOST_SCENARIOS; i++)
        append(&text, &memory, "  s%d: {}\n", i);
    assert_past_limit(&text, "limit of 10000 scenarios");

    text.count = 0;
    append(&text, &memory, FORMAT "demand: {table: load.csv, column: [c");
    for (int i = 0; i < MOST_HEADINGS; i++)
        append(&text, &memory, ", c%d", i);
    append(&text, &memory, "]}");
    assert_past_limit(&text, "limit of 1000 columns");
    arena_free(&memory);
}

/* Each of these would take seconds to reach from nothing, so most of the limit is spent first. */
static void assert_past_intake(intake spent, const char *text, const char *limit)
{
    arena memory = {0};
    fmss_error error;
    reader in = {
        .file = EXAMPLES "rts79/m.yaml", .spent = &spent, .scratch = &memory, .error = &error};
    const document_node *root = NULL;
    decoded whole;
    assert_ok(document_decode(text, strlen(text), in.file, &spent.text, &memory, &whole, &error),
              error);
    assert_ok(document_parse(whole.text, in.file, &spent.text, &memory, &root, &error), error);
    assert_ok(fmss_model_new(NULL, &in.model, &error), error);
    assert_int_equal(read_model(&in, root), FMSS_BAD_INPUT);
    assert_contains(error.message, limit);
    fmss_model_free(in.model);
    arena_free(&memory);
}

#define WITH_TABLE(unavailability)                                                                 \
    WITH_COMPONENT(                                                                                \
        "{table: units.csv, columns: {capacity: Count}, unavailability: " unavailability "}")
#define LONG_ZERO "0 + 0 + 0 + 0 + 0 + 0 + 0 + 0 + 0 + 0 + 0 + 0 + 0 + 0 + 0 + 0 + 0 + 0 + 0 + 0"

TEST(all_tables_count_toward_one_limit)
{
    assert_past_intake((intake){.unit_rows = MOST_UNIT_ROWS - 8}, WITH_TABLE("0"),
                       "limit of 500000 rows of units");
    assert_past_intake((intake){.table_bytes = MOST_SHEET_BYTES - 8}, WITH_TABLE("0"),
                       "limit of 256 MiB of tables");
    assert_past_intake((intake){.text = MOST_TEXT - 1000},
                       WITH_TABLE(LONG_ZERO " + " LONG_ZERO " + " LONG_ZERO), "limit of 16 MiB");
    assert_past_intake((intake){.periods = MOST_PERIODS - 8},
                       FORMAT "system: 1\ndemand: {table: load.csv, column: Hour}",
                       "limit of 5000000 periods");
}

/* Starts a model whose definition `sum` has 4,000 unknowns. */
static void start_with_long_sum(long_text *text, arena *memory)
{
    append(text, memory, FORMAT "demand: 1\ndefinitions:\n  sum: 0");
    for (int i = 0; i < 4000; i++)
        append(text, memory, " + [1, 2]");
}

TEST(a_long_definition_in_many_rates_is_refused)
{
    arena memory = {0};
    long_text text = {0};
    start_with_long_sum(&text, &memory);
    append(&text, &memory, "\ncomponents:\n");
    for (int i = 0; i < 600; i++)
        append(&text, &memory, "  c%d: {capacity: 1, mttf: sum, mttr: 1}\n", i);
    assert_past_limit(&text, "limit of 2000000 operations copied");
    arena_free(&memory);
}

TEST(a_sum_of_many_long_sums_is_not_written_out)
{
    arena memory = {0};
    long_text text = {0};
    start_with_long_sum(&text, &memory);
    append(&text, &memory, "\nsystem: sum");
    for (int i = 1; i < MANY; i++)
        append(&text, &memory, " + sum");

    fixture made;
    fixture_parse(&made, text.items);
    const interval range = expression_at(&made.bound->pool, made.bound->performance).range;
    assert_relative(range.low, 4000.0 * MANY, 1e-12);
    assert_relative(range.high, 8000.0 * MANY, 1e-12);
    assert_true(made.bound->pool.opened_count < MOST_TERMS / 10);
    fixture_free(&made);
    arena_free(&memory);
}

TEST(a_long_value_for_a_large_group_is_refused)
{
    arena memory = {0};
    long_text text = {0};
    append(&text, &memory, FORMAT "system: c0\ndemand: 1\ncomponents:\n");
    for (int i = 0; i < 200; i++)
        append(&text, &memory, "  c%d: {capacity: 1, mttf: 9, mttr: 1}\n", i);
    fixture made;
    fixture_parse(&made, text.items);

    text.count = 0;
    for (int i = 0; i < 2 * MANY; i++)
        append(&text, &memory, "+1");
    assert_int_equal(
        fmss_model_set(made.model, "failure", fmss_expression(text.items), &made.error),
        FMSS_BAD_INPUT);
    assert_contains(made.error.message, "limit of 2000000 operations copied");
    fixture_free(&made);
    arena_free(&memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sum_of_many_components_is_one_node),
        cmocka_unit_test(a_long_chain_of_definitions_binds_and_its_cycle_is_named),
        cmocka_unit_test(deep_nesting_is_refused),
        cmocka_unit_test(long_text_is_refused),
        cmocka_unit_test(doubling_aliases_are_refused),
        cmocka_unit_test(too_many_states_and_units_are_refused),
        cmocka_unit_test(a_chain_too_large_for_dense_work_is_refused),
        cmocka_unit_test(too_many_directives_columns_and_scenarios_are_refused),
        cmocka_unit_test(all_tables_count_toward_one_limit),
        cmocka_unit_test(a_long_definition_in_many_rates_is_refused),
        cmocka_unit_test(a_sum_of_many_long_sums_is_not_written_out),
        cmocka_unit_test(a_long_value_for_a_large_group_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
