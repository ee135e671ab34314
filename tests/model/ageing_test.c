/* Rates with clocks, and maintenance, as they are read and bound. */
#include "tests/model/fixture.h"

/* A unit whose failure rate starts at line 3, column 19. */
#define WITH_RATE(rate, rest)                                                                      \
    FORMAT "components: {a: {capacity: 1, repair_rate: 5,\n"                                       \
           "    failure_rate: " rate rest "}}\n"                                                   \
           "definitions: {wear: age^2 / 10}\nparameters: {shape: [0.4, 0.5, 2]}\n"                 \
           "system: a\ndemand: 1\n"

/* A chain whose maintenance starts at line 3, column 18. */
#define WITH_MAINTENANCE(text)                                                                     \
    FORMAT "components: {a: {states: {good: 2, bad: 0, worn: 1}, rates: {good -> bad: 1},\n"       \
           "    maintenance: " text "}}\nsystem: a\ndemand: 1\n"

TEST(rates_that_have_a_value_at_every_positive_time_are_accepted)
{
    static const char *const texts[] = {
        WITH_RATE("wear", ""),
        WITH_RATE("shape * (age / 5)^(shape - 1)", ""),
        WITH_RATE("0.5 / sqrt(t)", ""),
        WITH_RATE("0.01 * exp(0.3 * t)", ""),
        WITH_RATE("1 / (1 + exp(5 - t))", ""),
        WITH_RATE("1 / exp(-t)", ""),
        WITH_RATE("2^t - 1", ""),
        WITH_RATE("1 - exp(-t)", ""),
        WITH_RATE("1 / (t^2 - t + 1)", ""),
        WITH_RATE("t^2 - 2 * t + 1", ""),
        WITH_RATE("log(1 + t)", ""),
        WITH_RATE("if(t > 5, sqrt(t - 5), 0)", ""),
        WITH_RATE("1 / (10 - age)", ", maintenance: {every: 3}"),
        WITH_RATE("sqrt(t - age)", ", maintenance: {every: 3}"),
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        fixture made;
        fixture_parse(&made, texts[i]);
        assert_true(made.bound->parts.items[0].process.ages);
        fixture_free(&made);
    }
}

TEST(rates_that_fail_at_some_time_are_refused)
{
    static const refusal table[] = {
        {WITH_RATE("0.1 - 0.001 * t", ""), 3, 19, "falls below 0 at some time up to 256"},
        {WITH_RATE("log(t)", ""), 3, 19, "a rate cannot be negative"},
        {WITH_RATE("(t - 7)^2 - 0.01", ""), 3, 19, "a rate cannot be negative"},
        {WITH_RATE("(shape - 1) * age", ""), 3, 19, "a rate cannot be negative"},
        {WITH_RATE("2 - age", ", maintenance: {every: 3}"), 3, 19, "cannot be negative"},
        {WITH_RATE("5 - t", ", maintenance: {every: 3}"), 3, 19, "cannot be negative"},
        {WITH_RATE("sqrt(5 - t)", ""), 3, 19, "root of a negative number at some time"},
        {WITH_RATE("1 / (t - 5)^2", ""), 3, 21, "divide by zero"},
        {WITH_RATE("[0, t]", ""), 3, 23, "depends on time"},
        {WITH_COMPONENT("{capacity: 1, mttr: 1, mttf: 9 - t}"), 2, 46, "must be above 0"},
    };
    assert_refusals(table);
}

TEST(only_a_rate_may_use_a_clock)
{
    static const refusal table[] = {
        {WITH_COMPONENT("{capacity: t, unavailability: 0}"), 2, 28, "a.capacity cannot depend"},
        {WITH_COMPONENT("{capacity: 1, unavailability: age}"), 2, 47, "on \"age\"; only a rate"},
        {FORMAT "parameters: {p: t}\nsystem: 1\ndemand: 1\n", 2, 17, "p cannot depend on \"t\""},
        {FORMAT "definitions: {d: e, e: t}\nsystem: 1\ndemand: d\n", 4, 9, "demand cannot depend"},
        {WITH_MAINTENANCE("{every: t}"), 3, 26, "a.maintenance.every cannot depend"},
    };
    assert_refusals(table);
}

static void assert_move(const system_part *part, size_t i, const char *from, const char *to,
                        double share)
{
    assert_in_range(i, 0, part->process.calendar.tasks->move_count - 1);
    assert_string_equal(part->state_names[part->process.calendar.tasks->moves[i].from], from);
    assert_string_equal(part->state_names[part->process.calendar.tasks->moves[i].to], to);
    assert_near(part->process.calendar.tasks->moves[i].share, share, 1e-15);
}

TEST(maintenance_is_read_and_can_be_set)
{
    fixture made;
    fixture_parse(&made, WITH_MAINTENANCE(
                             "{every: 1 / 4, moves: {bad: good, worn: {good: 0.7, worn: 0.3}}}"));
    const system_part *part = made.bound->parts.items;
    assert_false(part->process.ages);
    assert_near(part->process.calendar.tasks->every, 0.25, 0);
    assert_int_equal(part->process.calendar.tasks->move_count, 2);
    assert_move(part, 0, "bad", "good", 1);
    assert_move(part, 1, "worn", "good", 0.7);

    assert_ok(fmss_model_set(made.model, "a.maintenance.every", fmss_number(2), &made.error),
              made.error);
    assert_ok(fmss_model_set(made.model, "a.maintenance.good->bad", fmss_number(0.01), &made.error),
              made.error);
    assert_ok(fixture_bind(&made), made.error);
    part = made.bound->parts.items;
    assert_near(part->process.calendar.tasks->every, 2, 0);
    assert_move(part, 2, "good", "bad", 0.01);
    fixture_free(&made);
}

static void set_value(fixture *made, const char *name, const char *text)
{
    assert_ok(fmss_model_set(made->model, name, fmss_expression(text), &made->error), made->error);
}

TEST(each_task_has_its_names)
{
    fixture made;
    fixture_parse(&made, WITH_MAINTENANCE("[{every: 1, first: 3}, {every: 2, duration: 1}]"));
    set_value(&made, "a.maintenance.1.every", "4");
    set_value(&made, "a.maintenance.2.every", "5");
    set_value(&made, "a.maintenance.2.renews", "false");
    set_value(&made, "a.maintenance.3.every", "6");
    set_value(&made, "a.maintenance.3.bad->worn", "[0.1, 0.2]");
    assert_ok(fixture_bind(&made), made.error);
    const calendar *own = &made.bound->parts.items->process.calendar;
    assert_int_equal(own->task_count, 3);
    assert_true(own->tasks[0].every == 4 && own->tasks[0].first == 3 && own->tasks[0].renews);
    assert_true(own->tasks[1].first == 5 && own->tasks[1].duration == 1 && !own->tasks[1].renews);
    assert_string_equal(made.bound->parts.items->state_names[own->stopped_state], "stopped");
    assert_unknown(made.bound, "a.maintenance.3.bad->worn", 0.1, 0.2);

    set_value(&made, "a.maintenance.5.every", "1");
    assert_int_equal(fixture_bind(&made), FMSS_BAD_INPUT);
    assert_contains(made.error.message, "set a.maintenance.4.every");
    assert_int_equal(
        fmss_model_set(made.model, "a.maintenance.0.every", fmss_number(1), &made.error),
        FMSS_BAD_INPUT);
    fixture_free(&made);
}

TEST(bad_maintenance_is_refused)
{
    static const refusal table[] = {
        {WITH_MAINTENANCE("{moves: {bad: good}}"), 3, 5, "needs an interval"},
        {WITH_MAINTENANCE("{every: 0}"), 3, 26, "must be above 0"},
        {WITH_MAINTENANCE("{every: [1, 2]}"), 3, 26, "must be crisp"},
        {WITH_MAINTENANCE("{every: 1, moves: {bad: god}}"), 3, 37, "did you mean \"good\"?"},
        {WITH_MAINTENANCE("{every: 1, moves: {bad -> good: 1}}"), 3, 37, "write a move as"},
        {WITH_MAINTENANCE("{every: 1, moves: {bad: {good: 0.7, worn: 0.4}}}"), 3, 60, "sum to 1.1"},
        {WITH_MAINTENANCE("{every: 1, moves: {bad: {good: -1}}}"), 3, 49, "between 0 and 1"},
        {WITH_MAINTENANCE("{every: 1, moves: {bad: {good: [0, 0.7], worn: 0.4}}}"), 3, 65,
         "can sum to 1.1"},
        {WITH_MAINTENANCE("{every: 1, moves: {bad: {good: age}}}"), 3, 49, "cannot depend"},
        {WITH_MAINTENANCE("{every: 2, duration: 2}"), 3, 39, "must end before the next"},
        {WITH_MAINTENANCE("{every: 2, duration: [0, 1]}"), 3, 39, "duration must be crisp"},
        {WITH_MAINTENANCE("[{every: 2}, {every: 2, first: -1}]"), 3, 49,
         "a.maintenance.2.first is -1"},
        {WITH_MAINTENANCE("[{every: 2}, {first: 1}]"), 3, 31, "needs an interval"},
        {WITH_MAINTENANCE("{every: 2, renews: 0.5}"), 3, 37, "write true or false"},
        {WITH_COMPONENT("{capacity: 1, unavailability: 0, maintenance: {every: 1}}"), 2, 50,
         "cannot have both"},
    };
    assert_refusals(table);
}

TEST(a_move_needs_an_interval)
{
    fixture made;
    fixture_parse(&made, WITH_RATE("1", ""));
    assert_ok(fmss_model_set(made.model, "a.maintenance.down->up", fmss_number(1), &made.error),
              made.error);
    assert_int_equal(fixture_bind(&made), FMSS_BAD_INPUT);
    assert_contains(made.error.message, "set a.maintenance.every");
    fixture_free(&made);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rates_that_have_a_value_at_every_positive_time_are_accepted),
        cmocka_unit_test(rates_that_fail_at_some_time_are_refused),
        cmocka_unit_test(only_a_rate_may_use_a_clock),
        cmocka_unit_test(maintenance_is_read_and_can_be_set),
        cmocka_unit_test(each_task_has_its_names),
        cmocka_unit_test(bad_maintenance_is_refused),
        cmocka_unit_test(a_move_needs_an_interval),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
