#include <string.h>

#include "base/arena.h"
#include "tests/cli/process.h"

static void assert_refused(outcome run, const char *message)
{
    assert_contains(run.err, message);
    assert_int_equal(run.status, 2);
    assert_string_equal(run.out, "");
}

TEST(help_has_the_options_and_examples)
{
    const char *const *const ways[] = {ARGUMENTS(FMSS, "--help"), ARGUMENTS(FMSS, "help"),
                                       ARGUMENTS(FMSS, "solve", "--help")};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        const outcome run = finish(start((streams){0}, ways[i]));
        assert_int_equal(run.status, 0);
        assert_contains(run.out, "--set NAME=VALUE");
        assert_contains(run.out, "Examples:");
        for (const char *line = run.out; *line != '\0'; line += strcspn(line, "\n") + 1)
            assert_in_range(strcspn(line, "\n"), 0, 80);
    }
}

TEST(the_version_is_that_of_the_library)
{
    const outcome run = RUN("--version");
    assert_int_equal(run.status, 0);
    assert_contains(run.out, fmss_version());
}

TEST(a_command_and_one_model_are_needed)
{
    assert_refused(finish(start((streams){0}, ARGUMENTS(FMSS))), "give a command");
    assert_refused(RUN("slove", GRID), "did you mean \"solve\"?");
    assert_refused(RUN("grid.yaml"), "fmss solve grid.yaml");
    assert_refused(RUN("solve"), "needs a model file");
    assert_refused(RUN("solve", "a", "b"), "takes one model");
    assert_refused(RUN("check", GRID, "--time", "1"), "check does not take --time");
}

TEST(an_option_that_has_no_use_is_refused_or_noted)
{
    assert_refused(RUN("check", GRID, "--scenario=all"), "check does not take --scenario");
    assert_refused(RUN("solve", GRID, "--quantity=raw"), "solve does not take --quantity");
    assert_refused(RUN("importance", GRID, "--method=triangular"), "extension alone");
    assert_refused(RUN("plan", GRID, "--time=1"), "plan does not take --time: the model's plan");
    const outcome run = RUN("solve", GRID, "--seed=2");
    assert_int_equal(run.status, 0);
    assert_contains(run.err, "warning: --seed has no effect");
    assert_contains(RUN("plan", (EXAMPLES "pump-station.yaml"), "--set", "hired=2").err,
                    "warning: --set hired=2 has no effect: the plan chooses that value");
}

TEST(bad_options_are_named)
{
    const char *const cases[][2] = {
        {"--mesure=performance", "did you mean \"--measure\"?"},
        {"--\x1b[2J", "no option \"--?[2J\"; see fmss --help"},
        {"--time", "--time needs a value"},
        {"--explain=yes", "takes no value"},
        {"--measure=availabilty", "availability"},
        {"--method=extention", "extension"},
        {"--format=xml", "table, csv or json"},
        {"--integrator=euler", "auto or cvode"},
        {"--optimizer=", "auto or nlopt"},
        {"--threads=-1", "--threads"},
        {"--threads=1.5", "--threads"},
        {"--samples=0", "--samples: the number of samples must be from 1"},
        {"--samples=1e15", "limit"},
        {"--samples=2.5", "not a number of draws"},
        {"--samples=-1", "not a number of draws"},
        {"--seed=", "--seed"},
        {"--seed=1e19", "--seed"},
        {"--seed=18446744073709551616", "--seed"},
        {"--output=", "--output"},
        {"--set=demand", "NAME=VALUE"},
        {"--set=nothing=1", "nothing"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(RUN("solve", GRID, cases[i][0]), cases[i][1]);
}

TEST(bad_lists_are_refused)
{
    const char *const cases[][2] = {
        {"--time=1,,2", "is not a number"},
        {"--time=0,05", "\"05\" starts with a zero"},
        {"--time=nan", "is not a number"},
        {"--time=1e999", "is not a number"},
        {"--time=1/0", "is not a number"},
        {"--time=1/2/3", "is not a number"},
        {"--time=0x10", "is not a number"},
        {"--time=0:10", "from:to:step"},
        {"--time=0:10:1:2", "from:to:step"},
        {"--time=0:10:0", "above 0"},
        {"--time=5:1:1", "ends before it starts"},
        {"--time=0:1e18:1", "limit"},
        {"--time=0:1:1e-320", "limit"},
        {"--time=-1", "--time"},
        {"--alpha=1.5", "--alpha"},
        {"--alpha=steady", "--alpha"},
        {"--alpha=-1", "from 0 to 1"},
        {"--alpha=0,-1:1:1", "from 0 to 1"},
        {"--at=mean", "--at"},
        {"--at=5:-5:1", "ends before it starts"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(RUN("solve", GRID, cases[i][0]), cases[i][1]);
}

TEST(a_message_about_a_file_starts_with_its_place)
{
    assert_refused(RUN("solve", "absent.yaml"), "absent.yaml");
    write_file("bad.yaml", "format: 1\nsystme: 1\n");
    const outcome run = RUN("check", "bad.yaml");
    assert_refused(run, "systme");
    assert_memory_equal(run.err, "bad.yaml:2:1: ", strlen("bad.yaml:2:1: "));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_FOLDER(help_has_the_options_and_examples),
        IN_FOLDER(the_version_is_that_of_the_library),
        IN_FOLDER(a_command_and_one_model_are_needed),
        IN_FOLDER(an_option_that_has_no_use_is_refused_or_noted),
        IN_FOLDER(bad_options_are_named),
        IN_FOLDER(bad_lists_are_refused),
        IN_FOLDER(a_message_about_a_file_starts_with_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
