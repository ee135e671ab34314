/* Counted components in a series, where trains were meant. */
#include <stdio.h>
#include <string.h>

#include "tests/model/fixture.h"

static size_t warnings_of_trains(const char *system, int demand)
{
    char text[1024];
    (void)snprintf(text, sizeof text,
                   FORMAT "components:\n"
                          "  compressor: {count: 3, capacity: 50, unavailability: 0.1}\n"
                          "  motor: {count: 3, capacity: 50, unavailability: 0.1}\n"
                          "  valve: {count: 2, capacity: 50, unavailability: 0.1}\n"
                          "  pipe: {count: 8, capacity: 200, unavailability: 0.1}\n"
                          "  bypass: {capacity: 50, unavailability: 0.1}\n"
                          "definitions: {train: 'series(compressor, motor)'}\n"
                          "system: %s\ndemand: %d\n",
                   system, demand);
    fixture made;
    fixture_parse(&made, text);
    size_t count = 0;
    for (size_t i = 0; i < made.notes.lines.count; i++)
        count += strstr(made.notes.lines.items[i], "\"trains\"") != NULL;
    fixture_free(&made);
    return count;
}

TEST(a_series_that_seems_meant_as_trains_is_warned_of_once)
{
    static const char *const SYSTEMS[] = {"parallel(series(compressor, motor))",
                                          "parallel(min(compressor, motor))",
                                          "parallel(stages(compressor, motor))",
                                          "max(series(compressor, motor))",
                                          "k_of_n(1, series(compressor, motor))",
                                          "parallel(train)",
                                          "parallel(0.9 * train)",
                                          "parallel(series(compressor, bypass))",
                                          "parallel(series(compressor, 40))",
                                          "parallel(series(train, bypass))",
                                          "series(series(pipe), parallel(train))",
                                          "parallel(series(compressor, motor), bypass)",
                                          "max(train, bypass)",
                                          "parallel(train) + parallel(train)"};
    for (size_t i = 0; i < COUNT_OF(SYSTEMS); i++)
        if (warnings_of_trains(SYSTEMS[i], 10) != 1 || warnings_of_trains(SYSTEMS[i], 100) != 1)
            fail_msg("%s", SYSTEMS[i]);
    assert_int_equal(warnings_of_trains("series(compressor, motor)", 100), 1);
}

TEST(a_sound_series_of_counted_units_is_not)
{
    static const char *const SYSTEMS[] = {
        "series(parallel(compressor), parallel(motor))",
        "series(compressor, motor)",
        "max(train, 0)",
        "parallel(series(pipe), bypass)",
        "parallel(series(pipe, valve), bypass)",
        "parallel(series(pipe, bypass), series(valve, parallel(motor)))",
        "parallel(series(series(compressor), series(motor)), bypass)",
        "parallel(series(parallel(compressor), parallel(motor)))"};
    for (size_t i = 0; i < COUNT_OF(SYSTEMS); i++)
        if (warnings_of_trains(SYSTEMS[i], 50) != 0)
            fail_msg("%s", SYSTEMS[i]);
    assert_int_equal(warnings_of_trains("series(pipe, parallel(motor))", 180), 0);
}

TEST(a_refusal_of_the_same_mistake_names_trains)
{
    static const refusal CASES[] = {
        {WITH_SYSTEM("k_of_n(2, series(three, pump))"), 2, 9, "\"trains\""},
        {WITH_SYSTEM("parallel(three * pump)"), 2, 18, "\"trains\""}};
    assert_refusals(CASES);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_series_that_seems_meant_as_trains_is_warned_of_once),
        cmocka_unit_test(a_sound_series_of_counted_units_is_not),
        cmocka_unit_test(a_refusal_of_the_same_mistake_names_trains),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
