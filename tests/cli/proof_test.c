/* Safe ends as the command shows them, and plans that are judged on them. */
#include <stdlib.h>
#include <string.h>

#include "tests/cli/process.h"

/* In a resonance that no search finds, the failure rate is 5.137. Elsewhere it is at most 0.3. */
#define RESONANT                                                                                   \
    "format: 1\n"                                                                                  \
    "parameters: {x: [1, 2, 3], crew: 2}\n"                                                        \
    "components:\n"                                                                                \
    "  unit:\n"                                                                                    \
    "    capacity: 1\n"                                                                            \
    "    failure_rate: 0.1 * x + 5 * exp(-((x - 1.37) / 0.00001)^2)\n"                             \
    "    repair_rate: crew\n"                                                                      \
    "system: unit\ndemand: 1\n"

/* The failure rate is at most 4, which plain interval arithmetic does not show. */
#define HUMPED                                                                                     \
    "format: 1\n"                                                                                  \
    "parameters: {x: [1, 2, 3], crew: 37}\n"                                                       \
    "components: {unit: {capacity: 1, failure_rate: x * (4 - x) * exp(x - x), repair_rate: "       \
    "crew}}\n"                                                                                     \
    "system: unit\ndemand: 1\n"

#define NINE_TENTHS "require: {measure: availability, at_least: 0.9}"

static double figure_after(const char *csv, const char *start)
{
    assert_contains(csv, start);
    return strtod(strstr(csv, start) + strlen(start), NULL);
}

static double chosen_crew(const char *effort)
{
    return figure_after(output_of(RUN("plan", "m.yaml", "--format=csv", "--effort", effort)),
                        ",decision,crew,extension,steady,0,,");
}

TEST(bad_values_of_the_two_options_are_refused)
{
    const char *const bad[] = {"--effort=-1",  "--effort=lots",  "--effort=1e10",
                               "--tolerance=", "--tolerance=-1", "--tolerance=2"};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        assert_int_equal(RUN("solve", GRID, bad[i]).status, 2);
    assert_int_equal(RUN("solve", GRID, "--effort=0.5", "--tolerance=0").status, 0);
}

TEST(the_table_and_the_page_show_safe_ends_that_differ)
{
    write_file("m.yaml", HUMPED);
    assert_contains(output_of(RUN("solve", "m.yaml", "--effort=0")), "safe lower  safe upper");
    const char *page = output_of(RUN("report", "m.yaml", "--effort=0", "--tolerance=1e-9"));
    assert_contains(page, "it is proved to lie between");
    assert_contains(page, "<th>safe_lower");
    assert_contains(page, "--tolerance 1e-09 --effort 0");
    assert_null(strstr(output_of(RUN("solve", GRID)), "safe"));
}

TEST(a_gate_is_not_met_for_want_of_proof)
{
    write_file("m.yaml", HUMPED "plan: {" NINE_TENTHS "}");
    outcome run = RUN("plan", "m.yaml", "--effort=0");
    assert_int_equal(run.status, 3);
    assert_contains(run.out, "NOT MET, for want of proof");
    assert_contains(run.out, "  safe ends ");
    run = RUN("plan", "m.yaml", "--effort=0", "--format=csv");
    assert_contains(run.err, "--effort");
    assert_true(figure_after(run.out, ",margin,availability,extension,steady,0,,") < 0);
    assert_contains(output_of(RUN("plan", "m.yaml")), "MET: the design as it stands meets");
}

TEST(a_design_whose_safe_end_fails_gives_way_to_the_next)
{
    write_file("m.yaml", RESONANT "plan: {choose: {crew: {values: [3, 10, 40, 50, 60]}}, "
                                  "cost: crew, " NINE_TENTHS "}");
    assert_near(chosen_crew("1"), 50, 0);
    assert_near(figure_after(output_of(RUN("plan", "m.yaml", "--format=csv")),
                             ",runner_up_decision,crew,extension,steady,0,,"),
                60, 0);
}

TEST(a_range_moves_to_where_the_safe_end_holds)
{
    write_file("m.yaml",
               RESONANT "plan: {choose: {crew: {range: [1, 100]}}, cost: crew, " NINE_TENTHS "}");
    assert_near(chosen_crew("1"), 9 * 5.137, 1e-3);
    assert_true(chosen_crew("0") >= 9 * 5.137);
}

TEST(less_effort_costs_a_dearer_design_and_says_so)
{
    write_file("m.yaml",
               HUMPED "plan: {choose: {crew: {range: [1, 5000]}}, cost: crew, " NINE_TENTHS "}");
    assert_near(chosen_crew("1"), 36, 1e-3);
    assert_true(chosen_crew("0") > 36.001);
    assert_contains(output_of(RUN("plan", "m.yaml", "--effort=0")), "lacks only a proof");
}

TEST(a_narrow_gap_moves_a_range_only_a_little)
{
    write_file("m.yaml",
               HUMPED "plan: {choose: {crew: {range: [1, 5000]}}, cost: crew, " NINE_TENTHS "}");
    const char *csv =
        output_of(RUN("plan", "m.yaml", "--format=csv", "--effort=0", "--set=x=[1.97, 2.01]"));
    const double crew = figure_after(csv, ",decision,crew,extension,steady,0,,");
    const double margin = figure_after(csv, ",margin,availability,extension,steady,0,,");
    assert_true(crew >= 36 && crew < 37);
    assert_true(margin >= 0 && margin < 2e-4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_FOLDER(bad_values_of_the_two_options_are_refused),
        IN_FOLDER(the_table_and_the_page_show_safe_ends_that_differ),
        IN_FOLDER(a_gate_is_not_met_for_want_of_proof),
        IN_FOLDER(a_design_whose_safe_end_fails_gives_way_to_the_next),
        IN_FOLDER(a_range_moves_to_where_the_safe_end_holds),
        IN_FOLDER(a_narrow_gap_moves_a_range_only_a_little),
        IN_FOLDER(less_effort_costs_a_dearer_design_and_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
