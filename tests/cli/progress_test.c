#include "cli/progress.h"
#include "tests/support/check.h"

TEST(an_even_pace_gives_the_true_time_left)
{
    progress_line line = {0};
    assert_true(isinf(progress_time_left(&line, 0, 0)));
    for (int tick = 1; tick < 1000; tick++)
        assert_near(progress_time_left(&line, tick / 10.0, tick / 1000.0), 100 - tick / 10.0, 1e-6);
}

TEST(the_estimate_is_calm_over_steps_and_follows_a_new_pace)
{
    progress_line line = {0};
    for (int tick = 1; tick <= 500; tick++) {
        const double left = progress_time_left(&line, tick / 10.0, floor(tick / 10.0) / 100);
        if (tick > 100)
            assert_relative(left, 100 - tick / 10.0, 0.25);
    }
    for (int tick = 1; tick <= 4000; tick++) {
        const double left = progress_time_left(&line, 50 + tick / 10.0, 0.5 + tick / 10000.0);
        if (tick > 1500)
            assert_relative(left, 500 - tick / 10.0, 0.25);
    }
}

TEST(the_time_left_is_told_in_round_words)
{
    assert_string_equal(progress_phrase(2).text, ", a few seconds left");
    assert_string_equal(progress_phrase(43).text, ", about 40 seconds left");
    assert_string_equal(progress_phrase(96).text, ", about 2 minutes left");
    assert_string_equal(progress_phrase(2000).text, ", about 35 minutes left");
    assert_string_equal(progress_phrase(6000).text, ", about 2 hours left");
    assert_string_equal(progress_phrase(INFINITY).text, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_even_pace_gives_the_true_time_left),
        cmocka_unit_test(the_estimate_is_calm_over_steps_and_follows_a_new_pace),
        cmocka_unit_test(the_time_left_is_told_in_round_words),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
