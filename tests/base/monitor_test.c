/* The clock moves at each look, so that each poll reaches the callback. */
#include <time.h>

#include "base/parallel.h"
#include "tests/support/check.h"

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's name. */
int __wrap_clock_gettime(clockid_t which, struct timespec *now);
int __wrap_clock_gettime(clockid_t which, struct timespec *now)
{
    static atomic_long looks = 1;
    (void)which;
    const long look = looks++;
    *now = (struct timespec){look / 8, look % 8 * 125000000};
    return 0;
}
/* NOLINTEND(bugprone-reserved-identifier) */

typedef struct progress_log {
    double done, stop_at;
    size_t falls;
} progress_log;

static bool hear(double done, void *context)
{
    progress_log *log = context;
    log->falls += !(done >= log->done && done <= 1);
    log->done = done;
    return done < log->stop_at;
}

TEST(an_inner_job_is_a_part_of_the_present_step)
{
    progress_log log = {.stop_at = 2};
    monitor outer = {.report = hear, .context = &log};
    monitor_stage(&outer, 0.8, 4);
    monitor_step(&outer);
    monitor inner = monitor_within(&outer);
    monitor_stage(&inner, 0.5, 2);
    assert_int_equal(monitor_advance(&inner, 0.5, NULL), FMSS_OK);
    assert_near(log.done, 0.2 + 0.2 * 0.125, 1e-6);
    assert_int_equal(monitor_finish(&inner, NULL), FMSS_OK);
    assert_near(log.done, 0.4, 1e-6);
    monitor_step(&outer);
    assert_int_equal(monitor_advance(&outer, 0.5, NULL), FMSS_OK);
    assert_near(log.done, 0.5, 1e-6);
    assert_int_equal(monitor_advance(&outer, 0.1, NULL), FMSS_OK);
    assert_int_equal(log.falls, 0);
}

TEST(a_silent_step_creeps_toward_its_end)
{
    progress_log log = {.stop_at = 2};
    monitor watch = {.report = hear, .context = &log};
    monitor_stage(&watch, 1, 4);
    assert_int_equal(monitor_poll(&watch, NULL), FMSS_OK);
    for (size_t i = 0; i < 1000; i++) {
        const double before = log.done;
        assert_int_equal(monitor_poll(&watch, NULL), FMSS_OK);
        assert_true(log.done > before && log.done < 0.25);
    }
    const double crept = log.done;
    assert_int_equal(monitor_advance(&watch, 0.1, NULL), FMSS_OK);
    assert_true(crept > 0.2 && log.done > crept);
}

static fmss_status advance(void *context, size_t thread, size_t index, monitor *watch,
                           fmss_error *error)
{
    (void)context, (void)thread, (void)index;
    return monitor_advance(watch, 0.5, error);
}

static fmss_status nest(void *context, size_t thread, size_t index, monitor *watch,
                        fmss_error *error)
{
    (void)context, (void)thread, (void)index;
    monitor_stage(watch, 1, 10);
    return parallel_for(&(parallel_loop){10, 2, false, watch, advance, NULL}, error);
}

static fmss_status run_nested(progress_log *log, size_t count, size_t threads)
{
    monitor watch = {.report = hear, .context = log};
    monitor_stage(&watch, 0.5, count);
    TRY(parallel_for(&(parallel_loop){count, threads, false, &watch, nest, NULL}, NULL));
    return monitor_poll(&watch, NULL);
}

TEST(nested_loops_fill_their_stage_and_stop_when_told)
{
    progress_log whole = {.stop_at = 2};
    assert_int_equal(run_nested(&whole, 20, 3), FMSS_OK);
    assert_near(whole.done, 0.5, 0.01);
    assert_int_equal(whole.falls, 0);

    progress_log part = {.stop_at = 0.2};
    assert_int_equal(run_nested(&part, 1, 1), FMSS_CANCELLED);
    assert_true(part.done >= 0.2 && part.done < 0.5);
}

TEST(pieces_never_fill_their_step_unless_one_is_expected)
{
    progress_log log = {.stop_at = 2};
    monitor watch = {.report = hear, .context = &log};
    for (size_t piece = 1; piece <= 30; piece++) {
        monitor_piece(&watch, 10);
        monitor inner = monitor_within(&watch);
        assert_int_equal(monitor_advance(&inner, 1, NULL), FMSS_OK);
        assert_near(log.done, (double)piece / (double)(piece + 9), 1e-5);
    }
    monitor_piece(&watch, 1);
    assert_int_equal(monitor_advance(&watch, 0.5, NULL), FMSS_OK);
    assert_near(log.done, (1 + 30.0 / 39) / 2, 1e-5);
    monitor_stage(&watch, 1, 2);
    assert_int_equal(monitor_advance(&watch, 1, NULL), FMSS_OK);
    assert_near(log.done, (3 + 30.0 / 39) / 4, 1e-5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_inner_job_is_a_part_of_the_present_step),
        cmocka_unit_test(a_silent_step_creeps_toward_its_end),
        cmocka_unit_test(nested_loops_fill_their_stage_and_stop_when_told),
        cmocka_unit_test(pieces_never_fill_their_step_unless_one_is_expected),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
