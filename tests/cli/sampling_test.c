/* The options for draws, means and distribution functions, on the examples that need them. */
#include <stdlib.h>
#include <string.h>

#include "tests/cli/process.h"

#define FLOW (EXAMPLES "hybrid-flow.yaml")
#define UNCERTAIN_FLOW (EXAMPLES "uncertain-flow.yaml")

#define SAMPLE(...) output_of(RUN("solve", FLOW, "--method=hybrid", "--format=csv", __VA_ARGS__))

TEST(mean_stands_among_the_levels)
{
    assert_contains(output_of(RUN("solve", FLOW, "--method=extension", "--alpha=0,mean,1")),
                    "  0        0.8300  0.9900\n"
                    "  mean     0.8825  0.9775\n"
                    "  1        0.9000  0.9400\n");
}

TEST(arguments_may_be_negative_in_either_form)
{
    const char *csv =
        output_of(RUN("solve", FLOW, "--measure=adequacy_cdf", "--method=extension", "--alpha=0",
                      "--at", "-0.2:0.2:0.1", "--at=-30,30", "--format=csv"));
    assert_int_equal(count_lines(csv), 1 + 5 + 2);
    assert_contains(csv, ",steady,0,-0.1,");
    assert_contains(csv, ",steady,0,-30,0,0,");
}

TEST(the_seed_and_the_samples_decide_the_rows)
{
    char *first = strdup(SAMPLE("--samples=2000", "--seed=18446744073709551615"));
    assert_contains(first, ",hybrid,steady,0,,");
    assert_string_equal(SAMPLE("--samples=2e3", "--seed=18446744073709551615", "--threads=1"),
                        first);
    assert_string_not_equal(SAMPLE("--samples=2000", "--seed=18446744073709551614"), first);
    assert_string_not_equal(SAMPLE("--samples=2001", "--seed=18446744073709551615"), first);
    free(first);
}

TEST(no_failures_are_not_shown_as_a_certain_zero)
{
    write_file("safe.yaml", "format: 1\n"
                            "variables: {strength: 'normal(10, 1)'}\n"
                            "system: strength\n"
                            "demand: [1, 2, 3]\n");
    const outcome run =
        RUN("solve", "safe.yaml", "--measure=unavailability", "--alpha=0", "--samples=1000");
    assert_int_equal(run.status, 0);
    assert_contains(run.out, "  value  error\n  0.000  0.0010\n");
    assert_contains(run.out, "0 or 1 is not certain");
}

TEST(uncertain_values_give_one_number)
{
    const char *table = output_of(RUN("solve", UNCERTAIN_FLOW));
    assert_contains(table, "  uncertain (exact)\n  value\n  0.812089\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_FOLDER(mean_stands_among_the_levels),
        IN_FOLDER(arguments_may_be_negative_in_either_form),
        IN_FOLDER(the_seed_and_the_samples_decide_the_rows),
        IN_FOLDER(no_failures_are_not_shown_as_a_certain_zero),
        IN_FOLDER(uncertain_values_give_one_number),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
