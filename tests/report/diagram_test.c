#include "report/html/diagram/diagram.h"

#include <locale.h>
#include <stdlib.h>

#include "model/compile.h"
#include "report/html/diagram/spelling.h"
#include "tests/support/solve.h"

#define UNIT "{capacity: 1, failure_rate: 0.1, repair_rate: 2}"

static char model_text[200000];
static char page[100000]; /* No model's diagrams may outgrow this. */

static void PRINTF_LIKE(1, 2) add(const char *format, ...)
{
    const size_t used = strlen(model_text);
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(model_text + used, sizeof model_text - used, format, arguments);
    va_end(arguments);
    assert_true(used + (size_t)length < sizeof model_text);
}

static void begin(const char *components)
{
    model_text[0] = '\0';
    add("format: 1\ndemand: 1\ncomponents:\n%s", components);
}

static void draw_and_free(fmss_model *model)
{
    fmss_error error = {0};
    writer out = {.stream = tmpfile(), .error = &error};
    warnings notes = {.memory = &out.memory};
    compiled_system *bound = NULL;
    assert_non_null(out.stream);
    assert_ok(system_compile(model, &out.memory, &notes, NULL, &bound, &error), error);
    put_diagrams(&out, model, bound);
    assert_ok(writer_close(&out), error);
    assert_true(fseek(out.stream, 0, SEEK_SET) == 0);
    const size_t size = fread(page, 1, sizeof page, out.stream);
    assert_true(size < sizeof page);
    page[size] = '\0';
    assert_int_equal(fclose(out.stream), 0);
    fmss_model_free(model);
}

static void draw(void)
{
    draw_and_free(parse_model(model_text));
}

static size_t occurrences(const char *part)
{
    size_t count = 0;
    for (const char *at = strstr(page, part); at != NULL; at = strstr(at + 1, part))
        count++;
    return count;
}

typedef struct extent {
    double left, top, right, bottom;
} extent;

static double number_after(const char *text, const char *key)
{
    const char *at = strstr(text, key);
    assert_non_null(at);
    return strtod(at + strlen(key), NULL);
}

/* The room that a label of ASCII text takes in DejaVu Sans Mono, or that of a box. */
static extent extent_of(const char *tag)
{
    const double x = number_after(tag, " x=\"");
    const double y = number_after(tag, " y=\"");
    if (tag[1] == 'r')
        return (extent){x, y, x + number_after(tag, "width=\""),
                        y + number_after(tag, "height=\"")};
    const double half = 7.23 * (double)strcspn(strchr(tag, '>') + 1, "<") / 2;
    return (extent){x - half, y - 11, x + half, y + 3};
}

/* In the last picture, boxes and arrows' labels lie apart, and within its edges. */
static void assert_tidy_graph(void)
{
    const char *picture = page;
    for (const char *at = page; (at = strstr(at + 1, "<svg")) != NULL;)
        picture = at;
    char *rest = NULL;
    const double width = strtod(strstr(picture, "0 0 ") + 4, &rest);
    const double height = strtod(rest, NULL);
    extent seen[400];
    size_t count = 0;
    for (const char *tag = picture; strncmp(tag, "</svg", 5) != 0; tag = strchr(tag + 1, '<')) {
        if (strncmp(tag, "<rect", 5) != 0 && strncmp(strchr(tag, '>') - 6, "\"link\"", 6) != 0)
            continue;
        const extent own = extent_of(tag);
        assert_true(own.left >= 0 && own.top >= 0 && own.right <= width && own.bottom <= height);
        for (size_t i = 0; i < count; i++)
            assert_true(own.left >= seen[i].right || own.right <= seen[i].left ||
                        own.top >= seen[i].bottom || own.bottom <= seen[i].top);
        assert_true(count < COUNT_OF(seen));
        seen[count++] = own;
    }
    assert_true(count >= 3);
}

TEST(formulas_are_spelt_as_written)
{
    static const char *const texts[] = {
        "a - (a - 2) - 3 * a",     "a / (2 * a) * (a + 1)",    "(-2)^2 + (a^2)^3^a",
        "-a^2 - 0.125 - (-a + 1)", "if((a < 1) == 0, t, age)", "k_of_n(2, a, [1, 2.5, 1e+20])"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        fmss_error error = {0};
        writer out = {.error = &error};
        formula *value = NULL;
        const source given = {.value = fmss_expression(texts[i])};
        assert_ok(formula_new(&given, "x", NULL, &out.memory, &value, &error), error);
        assert_string_equal(spell_formula(&out, value), texts[i]);
        free(value);
        arena_free(&out.memory);
    }
}

TEST(the_smart_grid_has_two_kinds_in_any_locale)
{
    assert_int_equal(setenv("LOCPATH", BUILT "locales", 1), 0);
    if (setlocale(LC_NUMERIC, "de_DE") == NULL)
        print_message("no locale with a decimal comma; drawing in C\n");
    draw_and_free(load_model(EXAMPLES "smart-grid.yaml"));
    assert_non_null(setlocale(LC_NUMERIC, "C"));
    assert_int_equal(occurrences("<h4>"), 2);
    assert_contains(page, "<h4>solar, wind</h4>");
    assert_contains(page, "<td>wind</td><td>[1.8, 2, 2.2]</td><td>[0.03, 0.04, 0.05]</td>");
    assert_contains(page, ">[0.15, 0.2, 0.25]</text>");
    assert_int_equal(occurrences("†"), 0);
    assert_tidy_graph();
}

TEST(networks_subsystems_tables_and_maintenance_are_marked)
{
    draw_and_free(load_model(EXAMPLES "bridge.yaml"));
    assert_int_equal(occurrences("class=\"head\""), 6);
    assert_int_equal(occurrences(">source<") + occurrences(">sink<"), 2);
    assert_tidy_graph();
    draw_and_free(load_model(EXAMPLES "nested-grid.yaml"));
    assert_int_equal(occurrences(">subsystem<"), 1);
    draw_and_free(load_model(EXAMPLES "rts79.yaml"));
    assert_contains(page, "× 32 in parallel");
    draw_and_free(load_model(EXAMPLES "ageing-compressor.yaml"));
    assert_contains(page, ">shape / life * (age / life)^(shape - 1)<");
    assert_int_equal(occurrences("class=\"dashed\""), 2 * 2); /* An arrow has two halves. */
    assert_tidy_graph();
}

TEST(repeats_are_marked_through_definitions)
{
    begin("  a: " UNIT "\n  b: " UNIT "\n  c: {count: 3, capacity: 1, unavailability: 0.1}\n");
    add("definitions: {line: 'stages(a, b)'}\nsystem: series(k_of_n(2, c, a), line)\n");
    draw();
    assert_int_equal(occurrences(">a †<"), 2);
    assert_int_equal(occurrences(">b<"), 1);
    assert_contains(page, ">2 out of these<");
    assert_contains(page, ">× 3<");
    assert_contains(page, ">line: stages<");
}

TEST(another_start_makes_another_kind)
{
    begin("");
    for (int i = 0; i < 2; i++)
        add("  c%d: {states: {on: 1, off: 0}, rates: {on -> off: 1}%s}\n", i,
            i == 0 ? "" : ", initial: off");
    add("system: c0 + c1\n");
    draw();
    const char *second = strstr(page, "<h4>c1</h4>");
    assert_non_null(second);
    assert_true(strstr(page, ">on<") < strstr(page, ">start<"));
    assert_true(strstr(page, ">start<") < strstr(page, ">off<"));
    assert_true(strstr(second, ">start<") < strstr(second, ">on<"));
}

TEST(names_stay_text_and_long_ones_keep_their_ends)
{
    begin("  a:\n    states: {'<b>& co': 1, ааааааааааааааааааааааааааааааааааааааая: 0}\n"
          "    rates: {'<b>& co -> ааааааааааааааааааааааааааааааааааааааая': 1}\n");
    add("units: {time: <i>, performance: <u>}\nsystem: a\n");
    draw();
    assert_int_equal(occurrences("<b>") + occurrences("<i>") + occurrences("<u>"), 0);
    assert_contains(page, "&lt;b&gt;&amp; co");
    assert_contains(page, "<title>ааааааааааааааааааааааааааааааааааааааая</title>");
    assert_contains(page, "а…а");
    assert_contains(page, "ая</text>");
}

TEST(a_fleet_is_summarised)
{
    begin("");
    for (int i = 0; i < 2000; i++)
        add("  u%d: {capacity: %d, unavailability: 0.1}\n", i, i + 1);
    add("system: parallel(u0");
    for (int i = 1; i < 2000; i++)
        add(", u%d", i);
    add(")\n");
    draw();
    assert_contains(page, ">and 1,993 more<");
    assert_contains(page, "and 1,988 more; range of all</td><td>1 to 2000</td>");
    assert_true(strlen(page) < 10000);
}

TEST(definitions_that_double_are_opened_once)
{
    begin("  d0: " UNIT "\ndefinitions:\n");
    for (int i = 1; i <= 300; i++)
        add("  d%d: max(d%d, d%d)\n", i, i - 1, i - 1);
    add("system: d300\n");
    draw();
    assert_contains(page, ">d299 †<");
    assert_true(strlen(page) < 10000);
}

TEST(random_chains_are_tidy)
{
    uint64_t seed = 6;
    for (size_t trial = 0; trial < 100; trial++) {
        const size_t count = 2 + random_below(&seed, trial % 4 == 0 ? 60 : 7);
        const size_t odds = 1 + random_below(&seed, count);
        begin("  c:\n    states:\n");
        for (size_t i = 0; i < count; i++)
            add("      s%zu: %zu\n", i, i);
        add("    rates:\n");
        for (size_t from = 0; from < count; from++)
            for (size_t to = 0; to < count; to++)
                if (from == to + 1 || (from != to && random_below(&seed, odds) == 0))
                    add("      s%zu -> s%zu: %s\n", from, to,
                        random_below(&seed, 3) == 0 ? "[0.01, 0.02, 0.03]" : "2");
        add("system: c\n");
        draw();
        assert_tidy_graph();
    }
}

TEST(a_large_grid_keeps_its_sink)
{
    begin("  a: {capacity: 1, unavailability: 0.1}\n");
    add("system: g\nnetworks:\n  g:\n    from: n0\n    to: n120\n    links:\n");
    for (int i = 0; i < 121; i++) {
        if (i % 11 < 10)
            add("      n%d <-> n%d: a\n", i, i + 1);
        if (i < 110)
            add("      n%d -> n%d: 1\n", i, i + 11);
    }
    draw();
    assert_contains(page, ">sink<");
    assert_contains(page, " more links</li>");
    assert_tidy_graph();
}

TEST(the_demand_and_the_named_values_are_told)
{
    begin("  a: " UNIT "\nsystem: a * k * wind\nparameters: {k: [1, 2, 3]}\n"
          "variables: {wind: 'uniform(0, 2)'}\n");
    draw();
    assert_contains(page, "The demand is <strong>1</strong>.");
    assert_contains(page, "<td>k</td><td>constant</td><td>[1, 2, 3]</td>");
    assert_contains(page, "<td>wind</td><td>random</td><td>uniform(0, 2)</td>");
    assert_int_equal(occurrences("A value in brackets"), 1);
    draw_and_free(load_model(EXAMPLES "rts79.yaml"));
    assert_contains(page, "a table of 8,736 equally likely loads, times <strong>peak</strong>");
}

TEST(a_subsystem_that_two_components_share_is_drawn_once)
{
    begin("  a: {capacity: 1, subsystem: '" EXAMPLES "nested-grid.yaml'}\n"
          "  b: {capacity: 1, subsystem: '" EXAMPLES "smart-grid.yaml'}\nsystem: a + b\n");
    draw();
    assert_int_equal(occurrences("<h3>The subsystem Smart grid behind a feeder</h3>"), 1);
    assert_int_equal(occurrences("<h3>The subsystem Community smart grid</h3>"), 1);
}

TEST(a_plant_has_its_trains_and_its_ties)
{
    draw_and_free(load_model(EXAMPLES "../tests/fuzz/inputs/model/good-plant.yaml"));
    assert_contains(page, "cooling × 2 in parallel, each");
    assert_int_equal(occurrences("× 2 in series"), 0);
    assert_int_equal(occurrences("†"), 0);
    assert_contains(page, "fitters (count: 1) repairs pumps, valve (stuck).");
    assert_contains(page, "has the spares for pumps.");
    assert_contains(page, "Of pumps, only so many run: 1.");
    assert_contains(page, "of pumps at once: up to down.");

    begin("  a: {count: 2, life: 'weibull(9, 2)', mttr: 1}\n");
    add("system: units_in(a, up)\n");
    draw();
    assert_contains(page, "units_in(a, up)");
    assert_contains(page, "after weibull(9, 2)");
    assert_int_equal(occurrences("What ties"), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plant_has_its_trains_and_its_ties),
        cmocka_unit_test(formulas_are_spelt_as_written),
        cmocka_unit_test(the_smart_grid_has_two_kinds_in_any_locale),
        cmocka_unit_test(networks_subsystems_tables_and_maintenance_are_marked),
        cmocka_unit_test(repeats_are_marked_through_definitions),
        cmocka_unit_test(another_start_makes_another_kind),
        cmocka_unit_test(names_stay_text_and_long_ones_keep_their_ends),
        cmocka_unit_test(a_fleet_is_summarised),
        cmocka_unit_test(definitions_that_double_are_opened_once),
        cmocka_unit_test(random_chains_are_tidy),
        cmocka_unit_test(a_large_grid_keeps_its_sink),
        cmocka_unit_test(the_demand_and_the_named_values_are_told),
        cmocka_unit_test(a_subsystem_that_two_components_share_is_drawn_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
