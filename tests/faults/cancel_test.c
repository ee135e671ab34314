/* The progress callback hears of all work, and can stop it anywhere. The library's clock is
 * replaced by one that moves at each look, so that each poll reaches the callback, and nothing here
 * depends on the speed of the machine. */
#include <stdlib.h>
#include <time.h>

#include "tests/faults/jobs.h"

/* A report gives up a side question that takes long by the clock, so its clock moves only so far.
 */
static size_t looks, looks_left;

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's name. */
int __wrap_clock_gettime(clockid_t which, struct timespec *now);
int __wrap_clock_gettime(clockid_t which, struct timespec *now)
{
    (void)which;
    if (looks_left > 0) {
        looks_left--;
        looks++;
    }
    *now = (struct timespec){(time_t)(looks / 8), (long)(looks % 8) * 125000000};
    return 0;
}
/* NOLINTEND(bugprone-reserved-identifier) */

typedef struct listener {
    size_t calls, last_call; /* It says stop at that one. */
    size_t falls;
    double first, done;
} listener;

static bool hear(double done, void *context)
{
    listener *ear = context;
    if (ear->calls == 0)
        ear->first = done;
    ear->falls += !(done >= ear->done && done <= 1);
    ear->done = done;
    return ++ear->calls != ear->last_call;
}

static listener overhear(const job *task, const fmss_model *model, size_t last_call)
{
    listener ear = {.last_call = last_call};
    fmss_query *query = job_query(task, 1);
    fmss_results *results = NULL;
    fmss_error error = {0};
    assert_ok(fmss_query_set_progress(query, hear, &ear, &error), error);
    looks_left = task->call == fmss_report ? 150 : SIZE_MAX;
    const fmss_status status = task->call(model, query, &results, &error);
    const bool stopped = ear.calls >= last_call;
    if (status != (stopped ? FMSS_CANCELLED : FMSS_OK) || (results == NULL) != stopped ||
        ear.calls > last_call || ear.falls > 0)
        fail_msg("%s: status %d after %zu calls, of which number %zu said stop, and %zu fell: %s",
                 task->name, status, ear.calls, last_call, ear.falls, error.message);
    fmss_results_free(results);
    fmss_query_free(query);
    return ear;
}

TEST(progress_rises_to_one_and_stops_when_told)
{
    const size_t stops = getenv("FMSS_TEST_SCALE") == NULL ? 4 : 200;
    for (size_t i = 0; i < JOB_COUNT; i++) {
        if (JOBS[i].call == job_check)
            continue;
        fmss_model *model = job_model(&JOBS[i]);
        const listener whole = overhear(&JOBS[i], model, SIZE_MAX);
        assert_near(whole.done, 1, 0);
        assert_near(whole.first, 0, 0);
        for (size_t k = 0; k < stops && k < whole.calls; k++)
            overhear(&JOBS[i], model, 1 + (whole.calls - 1) * k / (stops - 1));
        fmss_model_free(model);
    }
}

/* These jobs are one piece of work, so the calls come from within it, and must show it moving. */
static void assert_polled_within(fmss_model *model, question asked, size_t calls)
{
    const job task = {"long", fmss_solve, .asked = asked};
    const listener ear = overhear(&task, model, calls);
    assert_int_equal(ear.calls, calls);
    assert_true(ear.done > 0 && ear.done < 1);
    fmss_model_free(model);
}

/* A ring of states, with one fast step. */
static fmss_model *ring(size_t count, const char *fast)
{
    fmss_model *model = NULL;
    fmss_error error;
    assert_ok(fmss_model_new(NULL, &model, &error), error);
    char names[2][24];
    for (size_t i = 0; i < 2 * count; i++) {
        (void)snprintf(names[0], sizeof names[0], "%zu", i % count);
        (void)snprintf(names[1], sizeof names[1], "%zu", (i + 1) % count);
        const fmss_value rate = i == count ? fmss_expression(fast) : fmss_number(1);
        assert_ok(i < count
                      ? fmss_model_add_state(model, "a", names[0], fmss_number((double)i), &error)
                      : fmss_model_add_rate(model, "a", names[0], names[1], rate, &error),
                  error);
    }
    assert_ok(fmss_model_set(model, "system", fmss_expression("a"), &error), error);
    assert_ok(fmss_model_set(model, "demand", fmss_number(3), &error), error);
    return model;
}

TEST(within_one_chain)
{
    const question asked = {.methods = "extension", .times = NUMBERS(5), .alphas = NUMBERS(1)};
    assert_polled_within(ring(300, "2e4"), asked, 50);
    assert_polled_within(ring(300, "1e9"), asked, 20);
    assert_polled_within(ring(20, "1e4 * age"), asked, 20);
}

/* The model has no system, and would be refused once its parameters are bound. */
TEST(within_the_binding)
{
    fmss_model *model = NULL;
    fmss_error error;
    assert_ok(fmss_model_new(NULL, &model, &error), error);
    for (size_t i = 0; i < 5000; i++) {
        char name[24];
        (void)snprintf(name, sizeof name, "p%zu", i);
        assert_ok(fmss_model_add_parameter(model, name, fmss_number(1), &error), error);
    }
    assert_polled_within(model, (question){0}, 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(progress_rises_to_one_and_stops_when_told),
        cmocka_unit_test(within_one_chain),
        cmocka_unit_test(within_the_binding),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
