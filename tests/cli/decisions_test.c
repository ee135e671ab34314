#include <string.h>

#include "base/arena.h"
#include "tests/cli/process.h"

#define STATION (EXAMPLES "../tests/release/examples/pump-station.yaml")

static outcome run_script(const char *script)
{
    return finish(start((streams){0}, ARGUMENTS("/bin/sh", "-ec", script, FMSS, GRID)));
}

TEST(the_table_sets_a_scenario_beside_the_base_case)
{
    assert_contains(
        output_of(RUN("solve", GRID, "--scenario=worse", "--method=extension", "--alpha=0")),
        "  scenario    lower     upper     centre     width\n"
        "  base        0.584385  0.919302\n"
        "  worse       0.520684  0.902631  -0.040186  +0.047031\n");
    assert_contains(
        output_of(RUN("solve", GRID, "--scenario=better,base", "--method=extension", "--alpha=1")),
        "  scenario    value     change\n"
        "  base        0.794913\n"
        "  better      0.828323  +0.033410\n");
}

TEST(scenarios_with_different_lines_stand_apart)
{
    write_file("load.yaml", "format: 1\nsystem: [1, 2]\ndemand: 1\n"
                            "scenarios: {high: {scale: {demand: 3}}}\n");
    const char *table = output_of(
        RUN("solve", "load.yaml", "--scenario=high", "--measure=adequacy_cdf", "--alpha=0"));
    assert_contains(table, "< at, steady state, alpha 0\n");
    assert_contains(table, "< at, steady state, alpha 0, scenario high\n");
    assert_null(strstr(table, "centre"));
}

TEST(csv_has_only_the_scenarios_asked_for)
{
    const char *csv = output_of(RUN("solve", GRID, "--scenario=worse,better", "--format=csv"));
    assert_int_equal(count_lines(csv), 1 + 2 * 2 * 11);
    assert_null(strstr(csv, "base"));
    csv = output_of(RUN("solve", GRID, "--scenario=all", "--format=csv"));
    assert_int_equal(count_lines(csv), 1 + 7 * 2 * 11);

    const outcome run = RUN("solve", GRID, "--scenario=wrose");
    assert_int_equal(run.status, 2);
    assert_contains(run.err, "did you mean \"worse\"?");
}

TEST(a_sweep_split_by_scenario_joins_to_the_same_file)
{
    output_of(run_script("n=0; for s in base worse better; do n=$((n + 1));"
                         "  \"$0\" solve \"$1\" --scenario $s --time 0:9:3 --output part$n.csv;"
                         "done;"
                         "awk 'NR == 1 || FNR > 1' part*.csv > joined.csv;"
                         "\"$0\" solve \"$1\" --scenario base,worse,better --time 0:9:3 \\\n"
                         "  --output whole.csv;"
                         "cmp joined.csv whole.csv"));
    assert_int_equal(count_lines(read_file("joined.csv")), 1 + 3 * 2 * 4 * 11);
}

TEST(a_sweep_split_by_time_joins_to_the_same_rows)
{
    output_of(run_script("for n in 0 1 2; do"
                         "  \"$0\" solve \"$1\" --scenario worse --time $n:8:3 --output part$n.csv;"
                         "done;"
                         "awk 'NR == 1 || FNR > 1' part*.csv | sort > joined.csv;"
                         "\"$0\" solve \"$1\" --scenario worse --time 0:8:1 --format csv |"
                         "  sort > whole.csv;"
                         "cmp joined.csv whole.csv"));
    assert_int_equal(count_lines(read_file("joined.csv")), 1 + 2 * 9 * 11);
}

TEST(importance_is_three_ranked_lists)
{
    const char *table = output_of(RUN("importance", GRID, "--alpha=1"));
    assert_contains(table, "Birnbaum importance\nAvailability, steady state, alpha 1\n");
    assert_contains(table, "  1     wind         0.900901\n"
                           "  2     solar        0.874404\n"
                           "  3     diesel       0.802139\n\n");
    table = output_of(RUN("importance", GRID, "--measure=performance", "--time=1,10"));
    assert_contains(table, "the derivative\nExpected performance (MW), alpha 1\n");
    assert_contains(table, "the width reduction\nExpected performance (MW), alpha 0\n");
    assert_contains(table, "time 10 (year), alpha 1");
    assert_contains(table, "CSV and JSON have the other levels.");
    write_file("fixed.yaml", "format: 1\nsystem: 2\ndemand: 1\n");
    assert_contains(output_of(RUN("importance", "fixed.yaml")), "nothing to rank");
}

TEST(a_long_list_is_cut_to_its_top)
{
    char units[1024] = "name,capacity,unavailability\n";
    for (int i = 1; i <= 30; i++)
        (void)snprintf(units + strlen(units), sizeof units - strlen(units), "u%d,1,%de-3\n", i, i);
    write_file("units.csv", units);
    write_file("chain.yaml", "format: 1\ncomponents: {line: {table: units.csv}}\n"
                             "system: series(line)\ndemand: 0.5\n");
    /* In series, the least reliable unit matters most. */
    const char *table = output_of(RUN("importance", "chain.yaml", "--alpha=1"));
    assert_contains(table, "   1    line.u30 ");
    assert_contains(table, "  20    line.u11 ");
    assert_contains(table, "\n  ... and 10 more. CSV and JSON have every row.\n");
    assert_null(strstr(table, "line.u10"));
    assert_contains(output_of(RUN("importance", "chain.yaml", "--format=csv")), ",line.u10,");
}

/* Its availability is 1 - 0.5^lines. */
static void write_lines(const char *plan)
{
    char text[512];
    (void)snprintf(text, sizeof text,
                   "format: 1\nparameters: {lines: 2}\n"
                   "components: {line: {count: lines, capacity: 1, unavailability: 0.5}}\n"
                   "system: parallel(line)\ndemand: 1\nplan: {%s}\n",
                   plan);
    write_file("lines.yaml", text);
}

#define CHOICES "choose: {lines: {values: [1, 2, 3, 4]}}, cost: 10 * lines, "

TEST(a_plan_is_told_in_words)
{
    write_lines(CHOICES "require: {measure: availability, at_least: 0.8}");
    assert_contains(output_of(RUN("plan", "lines.yaml")),
                    "MET: this is the cheapest design that meets the requirement.\n"
                    "The optimum is proved: no other choice does better.\n"
                    "\n"
                    "           chosen    runner-up\n"
                    "  lines     3         4\n"
                    "  cost     30        40\n"
                    "\n"
                    "Availability, extension, steady state, alpha 0\n"
                    "  wanted    a lower bound of at least 0.8\n"
                    "  reached   0.875 (exact)\n"
                    "  verdict   met, with a margin of 0.075\n");

    write_lines(CHOICES "budget: 25, minimize: {measure: unavailability}");
    const char *table = output_of(RUN("plan", "lines.yaml"));
    assert_contains(table, "MET: this is the best design that meets the budget.\n");
    assert_contains(table,
                    "the least upper bound\n  reached   0.25 (exact)\n  runner-up 0.5 (exact)\n");
    assert_contains(table, "a cost of at most 25\n  verdict   met, with a margin of 5\n");

    /* Three times 0.1 is above 0.3 by rounding alone. */
    table = output_of(
        RUN("plan", "lines.yaml", "--set=plan.cost=0.1 * lines", "--set=plan.budget=0.3"));
    assert_contains(table, "a cost of at most 0.3\n  verdict   met, with a margin of 0\n");
}

TEST(a_plan_that_misses_writes_its_rows_and_exits_with_3)
{
    write_lines(CHOICES "require: {measure: availability, at_least: 0.95}");
    outcome run = RUN("plan", "lines.yaml");
    assert_int_equal(run.status, 3);
    assert_contains(run.out, "NOT MET: no design meets the requirement. This is the closest.\n");
    assert_contains(run.out, "  lines     4\n");
    assert_contains(run.out, "NOT MET: it misses by 0.0125\n");

    run = RUN("plan", "lines.yaml", "--output", "plan.csv");
    assert_int_equal(run.status, 3);
    assert_contains(run.err, "a requirement is not met");
    assert_contains(read_file("plan.csv"), "base,decision,lines,extension,steady,0,,4,4,");
}

TEST(a_requirement_alone_is_a_gate)
{
    write_lines("require: {measure: availability, at_least: 0.8}");
    assert_int_equal(RUN("plan", "lines.yaml").status, 3);
    assert_contains(output_of(RUN("plan", "lines.yaml", "--set", "lines=3")),
                    "MET: the design as it stands meets the requirement.\n");
}

/* The value that `table` shows as chosen for `name`, as NAME=VALUE. */
static void copy_setting(const char *table, const char *name, char setting[64])
{
    char value[32] = "";
    const char *design = strstr(table, "chosen");
    assert_non_null(design);
    assert_contains(design, name);
    assert_int_equal(sscanf(strstr(design, name) + strlen(name), "%31s", value), 1);
    (void)snprintf(setting, 64, "%s=%s", name, value);
}

TEST(the_design_as_printed_meets_its_requirement)
{
    char settings[2][64];
    const char *table = output_of(RUN("plan", STATION));
    copy_setting(table, "installed", settings[0]);
    copy_setting(table, "crew", settings[1]);
    assert_contains(output_of(RUN("solve", STATION, "--set", settings[0], "--set", settings[1],
                                  "--method=extension", "--alpha=0", "--format=csv")),
                    ",steady,0,,0.998000");
}

TEST(names_stay_text_in_every_format)
{
    write_file("units.csv", "name,capacity,unavailability\n=1+1,5,0.1\n@a\x1b[2J,5,0.2\n");
    write_file(
        "names.yaml",
        "format: 1\nname: \"\\e[2J\"\nunits: {time: \"\\e\", performance: \"\\a\"}\n"
        "components: {f: {table: units.csv}}\nsystem: parallel(f)\ndemand: 4\n"
        "scenarios: {\"=a\\e[31m\": {scale: {demand: 2}}, \"-5%\": {scale: {demand: 0.95}}}\n"
        "plan: {require: {measure: performance, at_least: 1}}\n");
    const char *const commands[] = {"solve", "importance", "plan"};
    const char *const formats[] = {"--format=table", "--format=json", "--format=csv"};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        const char *text = "";
        for (size_t j = 0; j < COUNT_OF(formats); j++) {
            text = output_of(RUN(commands[i], "names.yaml", "--scenario=all", formats[j]));
            assert_contains(text, "[31m");
            assert_null(strpbrk(text, "\x1b\a"));
        }
        assert_contains(text, "\n'=a?[31m,");
        assert_contains(text, "\n'-5%,");
        assert_true(strstr(text, ",=") == NULL && strstr(text, ",@") == NULL);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_FOLDER(the_table_sets_a_scenario_beside_the_base_case),
        IN_FOLDER(scenarios_with_different_lines_stand_apart),
        IN_FOLDER(csv_has_only_the_scenarios_asked_for),
        IN_FOLDER(a_sweep_split_by_scenario_joins_to_the_same_file),
        IN_FOLDER(a_sweep_split_by_time_joins_to_the_same_rows),
        IN_FOLDER(importance_is_three_ranked_lists),
        IN_FOLDER(a_long_list_is_cut_to_its_top),
        IN_FOLDER(a_plan_is_told_in_words),
        IN_FOLDER(a_plan_that_misses_writes_its_rows_and_exits_with_3),
        IN_FOLDER(a_requirement_alone_is_a_gate),
        IN_FOLDER(the_design_as_printed_meets_its_requirement),
        IN_FOLDER(names_stay_text_in_every_format),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
