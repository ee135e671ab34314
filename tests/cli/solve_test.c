#include <string.h>

#include "tests/cli/process.h"

TEST(the_default_is_a_table_of_steady_availability)
{
    const char *table = output_of(RUN("solve", GRID));
    assert_contains(table, "Community smart grid\n\nAvailability, steady state\n");
    assert_contains(table, "0.584385  0.919302    0.696851  0.888797");
}

TEST(options_come_anywhere_in_either_form)
{
    const char *csv = output_of(RUN("--format=csv", "solve", "--method", "extension", GRID,
                                    "--alpha=0", "--threads", "1", "--integrator", "cvode",
                                    "--optimizer=nlopt", "--time", "10"));
    assert_int_equal(count_lines(csv), 2);
    assert_contains(csv, "\nbase,availability,system,extension,10,0,,0.6154");
}

TEST(a_repeated_list_grows)
{
    const char *csv = output_of(RUN("solve", GRID, "--format=csv", "--alpha=0", "--alpha=1",
                                    "--time=1, 2", "--time=steady", "--method=extension",
                                    "--measure=performance", "--measure=deficiency,availability"));
    assert_int_equal(count_lines(csv), 1 + 2 * 3 * 3);
}

TEST(a_range_holds_its_decimals_and_its_end)
{
    const char *csv = output_of(RUN("solve", GRID, "--format=csv", "--method=extension",
                                    "--alpha=0:1:0.1", "--time=0.1:0.7:0.2,1:2:0.75"));
    assert_int_equal(count_lines(csv), 1 + 11 * 6);
    assert_contains(csv, ",0.3,0.3,,");
    assert_contains(csv, ",0.7,0.7,,");
    assert_contains(csv, ",1.75,1,,");
    const char *table = output_of(RUN("solve", GRID, "--alpha=1", "--time=1/12:1/4:1/12"));
    assert_contains(table, "0.083333333 ");
    assert_contains(table, "0.25 ");
}

TEST(set_changes_values_in_order)
{
    const char *csv = output_of(RUN("solve", GRID, "--format=csv", "--method=extension",
                                    "--alpha=0", "--set", "demand=0", "--set=demand = [8, 9, 10]"));
    assert_contains(csv, ",steady,0,,0,0,");
}

TEST(explain_gives_the_rates_behind_each_bound)
{
    const char *json = output_of(
        RUN("solve", GRID, "--format=json", "--method=extension", "--alpha=0", "--explain"));
    assert_contains(json, "\"witness\": {\"lower\": {");
    assert_contains(json, "\"solar.up->down\": 0.06");
}

TEST(check_says_what_the_model_holds)
{
    assert_contains(output_of(RUN("check", GRID)), "Community smart grid");
    assert_int_equal(RUN("check", GRID, "--set", "solar.up->down=-1").status, 2);
}

TEST(warnings_go_to_standard_error)
{
    write_file("rough.yaml", "format: 1\n"
                             "components:\n"
                             "  pump: {states: [0, 1], probabilities: [0.1, 0.899]}\n"
                             "system: pump\n"
                             "demand: 1\n");
    const outcome run = RUN("solve", "rough.yaml", "--format=csv");
    assert_int_equal(run.status, 0);
    assert_memory_equal(run.err, "rough.yaml:3:", strlen("rough.yaml:3:"));
    assert_contains(run.err, ": warning: ");
    assert_null(strstr(run.out, "warning"));
}

TEST(the_c_example_solves_the_grid_and_a_change_to_it)
{
    const char *text =
        output_of(finish(start((streams){0}, ARGUMENTS(BUILT "examples/smart_grid"))));
    assert_contains(text, "speed 1: availability between 0.584385 and 0.919302\n");
    assert_contains(text, "speed 2: availability between 0.637511 and 0.957081\n");
    assert_contains(text, "Speed 3 guarantees 0.65.\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_FOLDER(the_default_is_a_table_of_steady_availability),
        IN_FOLDER(options_come_anywhere_in_either_form),
        IN_FOLDER(a_repeated_list_grows),
        IN_FOLDER(a_range_holds_its_decimals_and_its_end),
        IN_FOLDER(set_changes_values_in_order),
        IN_FOLDER(explain_gives_the_rates_behind_each_bound),
        IN_FOLDER(check_says_what_the_model_holds),
        IN_FOLDER(warnings_go_to_standard_error),
        IN_FOLDER(the_c_example_solves_the_grid_and_a_change_to_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
