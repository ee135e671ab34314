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

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_FOLDER(the_table_sets_a_scenario_beside_the_base_case),
        IN_FOLDER(scenarios_with_different_lines_stand_apart),
        IN_FOLDER(csv_has_only_the_scenarios_asked_for),
        IN_FOLDER(a_sweep_split_by_scenario_joins_to_the_same_file),
        IN_FOLDER(a_sweep_split_by_time_joins_to_the_same_rows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
