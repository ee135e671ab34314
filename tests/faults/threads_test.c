/* Threads of a host program work at once, and get what one thread gets. scripts/test-threads runs
 * this under ThreadSanitizer. */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "tests/faults/jobs.h"

enum {
    HOST_THREADS = 3
};

typedef struct errand {
    const job *task;
    const fmss_model *model; /* NULL to read one of its own. */
    const fmss_query *query;
    char *text;
    fmss_status status;
    fmss_error error;
} errand;

static void *run_errand(void *context)
{
    errand *given = context;
    size_t size = 0;
    FILE *stream = open_memstream(&given->text, &size);
    fmss_model *own = NULL;
    given->status = given->model == NULL ? job_read(given->task, &own, &given->error) : FMSS_OK;
    if (given->status == FMSS_OK)
        given->status = job_run(given->task, own != NULL ? own : given->model, given->query, stream,
                                &given->error);
    fmss_model_free(own);
    (void)fclose(stream);
    return NULL;
}

/* It takes no lock, so that two calls at once are a race. */
static bool count_call(double done, void *calls)
{
    (void)done;
    ++*(size_t *)calls;
    return true;
}

/* Two threads share a model and a query, and a third reads and solves a model of its own. */
static void run_together(const job *task, const char *changed, fmss_value value)
{
    fmss_model *model = job_model(task);
    if (changed != NULL)
        assert_int_equal(fmss_model_set(model, changed, value, NULL), FMSS_OK);
    fmss_query *queries[] = {job_query(task, 1), job_query(task, 2), job_query(task, 3)};
    size_t calls = 0;
    assert_int_equal(fmss_query_set_progress(queries[2], count_call, &calls, NULL), FMSS_OK);
    errand errands[HOST_THREADS] = {{.task = task, .model = model, .query = queries[1]},
                                    {.task = task, .model = model, .query = queries[1]},
                                    {.task = task, .query = queries[2]}};
    pthread_t threads[HOST_THREADS];
    for (size_t i = 0; i < HOST_THREADS; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, run_errand, &errands[i]), 0);
    for (size_t i = 0; i < HOST_THREADS; i++)
        assert_int_equal(pthread_join(threads[i], NULL), 0);

    /* This comes last, so that it cannot set up for the others what they would race to set up. */
    errand alone = {.task = task, .model = model, .query = queries[0]};
    run_errand(&alone);
    assert_ok(alone.status, alone.error);
    for (size_t i = 0; i < HOST_THREADS; i++) {
        assert_ok(errands[i].status, errands[i].error);
        assert_string_equal(errands[i].text, alone.text);
        free(errands[i].text);
        fmss_query_free(queries[i]);
    }
    free(alone.text);
    fmss_model_free(model);
}

TEST(one_model)
{
    for (size_t i = 0; i < JOB_COUNT; i++)
        run_together(&JOBS[i], NULL, fmss_number(0));
}

/* Each is given the value that it has, which the third thread's model has too. */
TEST(threads_race_to_bring_a_system_up_to_date)
{
    const job task = {.call = fmss_solve,
                      .text = "format: 1\nsystem: parallel(a)\ndemand: 2\n"
                              "components: {a: {count: 3, capacity: 1, mttf: 9, mttr: [1, 2]}}\n"};
    for (size_t round = 0; round < 20; round++) {
        run_together(&task, "a.mttf", fmss_number(9));
        run_together(&task, "a.count", fmss_number(3));
    }
}

TEST(different_models)
{
    errand errands[KEPT_JOB_COUNT];
    fmss_query *queries[KEPT_JOB_COUNT];
    pthread_t threads[KEPT_JOB_COUNT];
    for (size_t i = 0; i < KEPT_JOB_COUNT; i++) {
        queries[i] = job_query(&JOBS[i], 2);
        errands[i] = (errand){.task = &JOBS[i], .query = queries[i]};
        assert_int_equal(pthread_create(&threads[i], NULL, run_errand, &errands[i]), 0);
    }
    for (size_t i = 0; i < KEPT_JOB_COUNT; i++)
        assert_int_equal(pthread_join(threads[i], NULL), 0);
    for (size_t i = 0; i < KEPT_JOB_COUNT; i++) {
        assert_int_equal(fmss_query_set_threads(queries[i], 1, NULL), FMSS_OK);
        errand alone = {.task = &JOBS[i], .query = queries[i]};
        run_errand(&alone);
        assert_ok(errands[i].status, errands[i].error);
        assert_string_equal(errands[i].text, alone.text);
        free(errands[i].text);
        free(alone.text);
        fmss_query_free(queries[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(different_models),
        cmocka_unit_test(one_model),
        cmocka_unit_test(threads_race_to_bring_a_system_up_to_date),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
