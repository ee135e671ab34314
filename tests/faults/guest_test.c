/* The library leaves its host as it found it, and is not swayed by the host's arithmetic. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for feenableexcept. */
#include <dirent.h>
#include <dlfcn.h>
#include <fenv.h>
#include <float.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include "tests/faults/jobs.h"

static const job THREADED = {"threaded", fmss_solve, EXAMPLES "smart-grid.yaml",
                             .asked = {.times = {9, (const double[]){1, 2, 3, 4, 5, 6, 7, 8, 9}}}};

/* All that a job writes, from the reading of its model on. */
static char *job_text(const job *task, const fmss_query *query)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    fmss_model *model = job_model(task);
    fmss_error error;
    assert_ok(job_run(task, model, query, stream, &error), error);
    fmss_model_free(model);
    assert_int_equal(fclose(stream), 0);
    return text;
}

TEST(a_child_that_is_forked_after_a_solve_can_solve)
{
    fmss_query *query = job_query(&THREADED, 3);
    char *expected = job_text(&THREADED, query);
    const pid_t child = fork();
    if (child == 0) {
        (void)alarm(30);
        _exit(strcmp(job_text(&THREADED, query), expected) != 0);
    }
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    free(expected);
    fmss_query_free(query);
}

/* It first gives threads that have ended the time to go, and any others the time to crash. */
static size_t count_threads(void)
{
    (void)usleep(200000);
    DIR *folder = opendir("/proc/self/task");
    assert_non_null(folder);
    size_t count = 0;
    while (readdir(folder) != NULL)
        count++;
    (void)closedir(folder);
    return count;
}

#define LOADED(library, name) (__extension__(__typeof__(name) *) dlsym(library, #name))

TEST(the_library_can_be_unloaded_after_a_solve)
{
    const size_t threads = count_threads();
    void *library = dlopen(BUILT "libfmss.so", RTLD_NOW | RTLD_LOCAL);
    assert_non_null(library);
    fmss_query *query = job_query(&THREADED, 5);
    fmss_model *model = job_model(&THREADED);
    fmss_results *results = NULL;
    assert_int_equal(LOADED(library, fmss_solve)(model, query, &results, NULL), FMSS_OK);
    LOADED(library, fmss_results_free)(results);
    assert_int_equal(dlclose(library), 0);
    assert_null(dlopen(BUILT "libfmss.so", RTLD_NOW | RTLD_NOLOAD));
    assert_int_equal(count_threads(), threads);
    fmss_model_free(model);
    fmss_query_free(query);
}

/* ---- Arithmetic ------------------------------------------------------------------------------ */

typedef struct fp_settings {
    int traps, flags, rounding;
    unsigned flushing;
} fp_settings;

enum {
    FLUSH_TO_ZERO = 0x8040
};

static fp_settings present_settings(void)
{
    fp_settings now = {fegetexcept(), fetestexcept(FE_ALL_EXCEPT), fegetround(), 0};
#ifdef __SSE__
    now.flushing = _mm_getcsr() & FLUSH_TO_ZERO;
#endif
    return now;
}

/* Gives as much of `wanted` as the processor has. */
static fp_settings adopt(fp_settings wanted)
{
    (void)fesetenv(FE_DFL_ENV);
    (void)fesetround(wanted.rounding);
    (void)fesetexcept(wanted.flags);
    (void)feenableexcept(wanted.traps);
#ifdef __SSE__
    _mm_setcsr(_mm_getcsr() | wanted.flushing);
#endif
    return present_settings();
}

static bool are_present(const fp_settings *expected)
{
    const fp_settings now = present_settings();
    return memcmp(&now, expected, sizeof now) == 0;
}

/* Cancels the solve unless it is called under the host's settings. */
static bool check_settings(double done, void *expected)
{
    (void)done;
    return are_present(expected);
}

static void assert_unswayed_by(fp_settings wanted)
{
    for (size_t i = 0; i < JOB_COUNT; i++) {
        fp_settings host = adopt(wanted);
        fmss_query *query = job_query(&JOBS[i], 2);
        assert_int_equal(fmss_query_set_progress(query, check_settings, &host, NULL), FMSS_OK);
        char *text = job_text(&JOBS[i], query);
        assert_true(are_present(&host));
        host = adopt((fp_settings){.rounding = FE_TONEAREST});
        char *usual = job_text(&JOBS[i], query);
        assert_string_equal(text, usual);
        free(text);
        free(usual);
        fmss_query_free(query);
    }
}

TEST(a_host_that_traps_gets_no_signal)
{
    assert_unswayed_by((fp_settings){.traps = FE_ALL_EXCEPT, .rounding = FE_TONEAREST});
}

TEST(a_host_that_rounds_otherwise_gets_the_same_rows)
{
    assert_unswayed_by((fp_settings){0, FE_OVERFLOW, FE_UPWARD, FLUSH_TO_ZERO});
}

TEST(nor_do_odd_numbers_spring_a_trap)
{
    const double odd[] = {NAN, DBL_MAX, DBL_TRUE_MIN, INFINITY};
    fmss_model *model = job_model(&THREADED);
    fmss_query *query = job_query(&THREADED, 1);
    const fp_settings host = adopt((fp_settings){.traps = FE_ALL_EXCEPT, .rounding = FE_TONEAREST});
    for (size_t i = 0; i < COUNT_OF(odd); i++) {
        (void)fmss_query_set_times(query, 1, &odd[i], NULL);
        (void)fmss_query_set_alphas(query, 1, &odd[i], NULL);
        (void)fmss_model_set(model, "demand", fmss_observed(3, odd[i]), NULL);
        (void)fmss_model_add_parameter(model, "p", fmss_triangle(odd[i], 1, 2), NULL);
        (void)fmss_model_add_range(model, "p", odd[i], 1, NULL);
        (void)fmss_model_set_demand_table(model, 1, &odd[i], NULL);
    }
    (void)fmss_model_set(model, "demand", fmss_expression("1e999 + 0.1"), NULL);
    assert_true(are_present(&host));
    (void)fesetenv(FE_DFL_ENV);
    fmss_model_free(model);
    fmss_query_free(query);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_child_that_is_forked_after_a_solve_can_solve),
        cmocka_unit_test(the_library_can_be_unloaded_after_a_solve),
        cmocka_unit_test(a_host_that_traps_gets_no_signal),
        cmocka_unit_test(a_host_that_rounds_otherwise_gets_the_same_rows),
        cmocka_unit_test(nor_do_odd_numbers_spring_a_trap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
