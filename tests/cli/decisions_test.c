#include <string.h>

#include "base/arena.h"
#include "tests/cli/process.h"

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
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
