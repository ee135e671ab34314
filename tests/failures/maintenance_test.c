/* Calendars in groups and in the measures of failures, against closed forms and against the same
 * units without a tie. */
#include "tests/support/solve.h"

static double value_of(const char *text, const char *measure, double time)
{
    fmss_results *results =
        solve_text(text, (question){measure, "extension", NUMBERS(time), .alphas = NUMBERS(1)});
    const fmss_row *row = fmss_results_row(results, 0);
    const double value = row->lower;
    assert_true(row->status == FMSS_EXACT);
    fmss_results_free(results);
    return value;
}

/* The cause is too rare to matter, and only makes a group of them. */
#define TIED(components)                                                                           \
    "format: 1\ncommon_causes: {rare: {members: [a, b], rate: 1e-30}}\ncomponents:\n" components
#define FREE(components) "format: 1\ncomponents:\n" components

#define assert_same(components, measure, time)                                                     \
    assert_relative(value_of(TIED(components), measure, time),                                     \
                    value_of(FREE(components), measure, time), 1e-7)

#define AGEING(first_tasks, second_tasks)                                                          \
    "  a: {failure_rate: 0.1 * age, repair_rate: 1, maintenance: " first_tasks "}\n"               \
    "  b: {failure_rate: 0.05 * age^2, repair_rate: 2, maintenance: " second_tasks "}\n"           \
    "system: max(a, b)\ndemand: 1\n"
#define STAGGERED                                                                                  \
    AGEING("{every: 4, first: 5, moves: {down: up}}",                                              \
           "[{every: 2}, {every: 1, renews: false, moves: {down: {up: 0.5}}}]")
#define STOPPING                                                                                   \
    AGEING("{every: 4, first: 1, duration: 0.5, moves: {down: up}}",                               \
           "[{every: 4}, {every: 4, first: 2, duration: 0.25, renews: false}]")
#define UNRENEWED AGEING("{every: 1.5}", "{every: 1, renews: false, moves: {down: up}}")

TEST(each_member_of_a_group_has_its_own_age)
{
    static const double TIMES[] = {1.25, 2.1, 5, 11.7};
    for (size_t i = 0; i < COUNT_OF(TIMES); i++) {
        assert_same(STAGGERED, "unavailability", TIMES[i]);
        assert_same(STAGGERED, "reliability", TIMES[i]);
        assert_same(STOPPING, "unavailability", TIMES[i]);
        assert_same(STOPPING, "frequency", TIMES[i]);
        assert_same(UNRENEWED, "reliability", TIMES[i]);
    }
    assert_same(STAGGERED, "mttf", FMSS_STEADY);
    assert_same(STAGGERED, "mean_unavailability", FMSS_STEADY);
    assert_same(STOPPING, "mean_unavailability", FMSS_STEADY);
}

#define TESTED(count, tasks)                                                                       \
    "  a: {count: " count ", states: {ok: 1, hidden: 0, found: 0}, maintenance: " tasks ",\n"      \
    "      rates: {ok -> hidden: 0.02, ok -> found: 0.03, found -> ok: 2}}\n"                      \
    "  b: {failure_rate: 0.01, repair_rate: 1}\nsystem: parallel(a) * b\ndemand: " count " - 2\n"
#define MANY TESTED("31", "{every: 2, first: 3, moves: {hidden: found}}")
#define SLOWLY_MIXING TESTED("6", "{every: 1, moves: {hidden: {ok: 0.05}}}")
#define NEVER_REPEATING                                                                            \
    TESTED("6", "[{every: 1, moves: {hidden: found}}, {every: sqrt(2), duration: 0.1}]")

TEST(a_large_chain_is_followed_from_instant_to_instant)
{
    assert_same(MANY, "unavailability", 7.5);
    assert_same(MANY, "unavailability", 1e7 + 0.5);
    assert_same(MANY, "mean_unavailability", FMSS_STEADY);
    assert_same(SLOWLY_MIXING, "mean_unavailability", FMSS_STEADY);
    assert_same(NEVER_REPEATING, "mean_unavailability", 20);
}

TEST(tasks_that_never_repeat_together_have_a_horizon)
{
    fmss_model *model = parse_model(TIED(NEVER_REPEATING));
    fmss_results *results = NULL;
    fmss_error error;
    assert_int_equal(try_solve(model,
                               (question){"availability", "extension", .times = NUMBERS(30000.5)},
                               &results, &error),
                     FMSS_BAD_INPUT);
    assert_contains(error.message, "seldom or never repeat");
    fmss_model_free(model);
}

#define UNITS(count, tasks, system)                                                                \
    "format: 1\ncomponents:\n  a: {count: " count ", failure_rate: 0.5, repair_rate: 0,\n"         \
    "      maintenance: " tasks "}\nsystem: " system "\ndemand: 1\n"

TEST(a_planned_stop_ends_a_mission)
{
    const char *text = UNITS("40", "{every: 1, first: 0.1, duration: 0.2}", "series(a)");
    assert_relative(value_of(text, "reliability", 0.09), exp(-20 * 0.09), 1e-9);
    assert_near(value_of(text, "reliability", 0.1), 0, 0);
    assert_relative(value_of(text, "mttf", FMSS_STEADY), -expm1(-2.0) / 20, 1e-8);
    assert_near(value_of(text, "frequency", 0.2), 0, 0);
}

/* Of two units that are not repaired. */
static double pair_survives(double time)
{
    return 2 * exp(-time / 2) - exp(-time);
}

static double pair_lives(double time)
{
    return 3 - 4 * exp(-time / 2) + exp(-time);
}

TEST(a_life_has_its_lead_in_and_then_its_cycles)
{
    const double life =
        pair_lives(2.5) + pair_survives(2.5) * pair_lives(1) / (1 - pair_survives(1));
    const char *texts[] = {
        UNITS("2", "{every: 1, first: 2.5, moves: {down: up}}", "max(a)"),
        UNITS("2", "{every: 1, first: 2.5, moves: {down: {up: [0.5, 1, 1]}}}", "max(a)")};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_relative(value_of(texts[i], "mttf", FMSS_STEADY), life, 1e-8);
}

TEST(a_system_is_judged_after_all_the_tasks_of_an_instant)
{
    const char *texts[] = {
        UNITS("1", "[{every: 1, moves: {up: down}}, {every: 1, moves: {down: up}}]", "a"),
        UNITS("1", "[{every: 1, moves: {up: {down: [0, 1]}}}, {every: 1, moves: {down: up}}]",
              "a")};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_relative(value_of(texts[i], "reliability", 3), exp(-1.5), 1e-9);
}

TEST(a_fuzzy_share_bounds_a_life)
{
    fmss_results *results =
        solve_text(UNITS("2", "{every: 1, moves: {down: {up: [0, 1]}}}", "max(a)"),
                   (question){"mttf", "extension", .alphas = NUMBERS(0)});
    const fmss_row *row = fmss_results_row(results, 0);
    assert_relative_bounds(row, 3, pair_lives(1) / (1 - pair_survives(1)), 1e-8);
    assert_true(row->status == FMSS_EXACT);
    fmss_results_free(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_member_of_a_group_has_its_own_age),
        cmocka_unit_test(a_large_chain_is_followed_from_instant_to_instant),
        cmocka_unit_test(tasks_that_never_repeat_together_have_a_horizon),
        cmocka_unit_test(a_planned_stop_ends_a_mission),
        cmocka_unit_test(a_life_has_its_lead_in_and_then_its_cycles),
        cmocka_unit_test(a_system_is_judged_after_all_the_tasks_of_an_instant),
        cmocka_unit_test(a_fuzzy_share_bounds_a_life),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
