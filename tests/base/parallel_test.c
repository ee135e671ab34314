#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>

#include "base/parallel.h"
#include "tests/support/check.h"

enum {
    TASKS = 500,
    MOST_THREADS = 7
};

static bool threads_are_refused;

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names. */
typedef int thread_creator(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
thread_creator __real_pthread_create, __wrap_pthread_create;
int __wrap_pthread_create(pthread_t *handle, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *context)
{
    return threads_are_refused ? 1 : __real_pthread_create(handle, attributes, run, context);
}
/* NOLINTEND(bugprone-reserved-identifier) */

typedef struct task_log {
    size_t threads, first_failure, cores;
    atomic_size_t runs[TASKS], strays, arrived;
} task_log;

/* The first task to fail is also the last to say so. */
static fmss_status log_task(void *context, size_t thread, size_t index, monitor *watch,
                            fmss_error *error)
{
    task_log *log = context;
    log->runs[index]++;
    log->strays += thread >= log->threads || watch == NULL;
    if (index == log->first_failure)
        (void)nanosleep(&(struct timespec){0, 5000000}, NULL);
    return index < log->first_failure ? FMSS_OK : FAIL(error, FMSS_SOLVER_FAILED, "%zu", index);
}

static void assert_runs_up_to(size_t first_failure, size_t threads, bool brief)
{
    task_log log = {.threads = threads, .first_failure = first_failure};
    fmss_error error;
    const fmss_status status =
        parallel_for(&(parallel_loop){TASKS, threads, brief, NULL, log_task, &log}, &error);
    assert_int_equal(status, first_failure < TASKS ? FMSS_SOLVER_FAILED : FMSS_OK);
    if (status != FMSS_OK)
        assert_int_equal(strtoul(error.message, NULL, 10), first_failure);
    for (size_t i = 0; i < first_failure; i++)
        assert_int_equal(log.runs[i], 1);
    assert_int_equal(log.strays, 0);
}

TEST(each_task_runs_once_and_the_first_failure_is_given)
{
    for (size_t threads = 1; threads <= MOST_THREADS; threads++) {
        assert_runs_up_to(TASKS, threads, threads % 2 == 0);
        assert_runs_up_to(40 * (threads - 1), threads, threads % 3 == 0);
    }
}

TEST(the_caller_does_the_work_of_threads_that_cannot_start)
{
    threads_are_refused = true;
    assert_runs_up_to(TASKS, MOST_THREADS, false);
    threads_are_refused = false;
}

/* Waits for all the others, so each thread must take one task. */
static fmss_status meet(void *context, size_t thread, size_t index, monitor *watch,
                        fmss_error *error)
{
    (void)index;
    task_log *log = context;
    sigset_t blocked;
    (void)pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    log->strays += sigismember(&blocked, SIGINT) != (thread > 0);
    log->strays += parallel_default_threads() != log->cores;
    log->runs[thread]++;
    log->arrived++;
    for (size_t i = 0; i < 10000 && log->arrived < log->threads; i++)
        (void)nanosleep(&(struct timespec){0, 1000000}, NULL);
    return monitor_poll(watch, error);
}

TEST(all_threads_run_at_once_on_any_core_and_only_the_callers_takes_signals)
{
    task_log log = {.threads = MOST_THREADS, .cores = parallel_default_threads()};
    const parallel_loop loop = {MOST_THREADS, MOST_THREADS, false, NULL, meet, &log};
    assert_int_equal(parallel_for(&loop, NULL), FMSS_OK);
    for (size_t i = 0; i < MOST_THREADS; i++)
        assert_int_equal(log.runs[i], 1);
    assert_int_equal(log.strays, 0);
}

TEST(the_environment_may_set_the_default_threads)
{
    assert_int_equal(unsetenv("OMP_NUM_THREADS"), 0);
    const size_t cores = parallel_default_threads();
    assert_int_equal(setenv("OMP_NUM_THREADS", "13,2", 1), 0);
    assert_int_equal(parallel_default_threads(), 13);
    assert_int_equal(setenv("OMP_NUM_THREADS", "-1", 1), 0);
    assert_int_equal(parallel_default_threads(), cores);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_task_runs_once_and_the_first_failure_is_given),
        cmocka_unit_test(the_caller_does_the_work_of_threads_that_cannot_start),
        cmocka_unit_test(all_threads_run_at_once_on_any_core_and_only_the_callers_takes_signals),
        cmocka_unit_test(the_environment_may_set_the_default_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
