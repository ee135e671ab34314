/* Makes the library's allocations fail in turn. At each, the process forks: the child sees it fail
 * and is judged, and the parent goes on to the next.
 *
 * Allocations count as one where their FMSS_TEST_DEPTH nearest callers are the same. The default
 * is 1, and 0 tries every single allocation. Leaks show only under AddressSanitizer. */
#include <execinfo.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/faults/jobs.h"

#include "base/arena.h"

enum {
    SLOTS = 1 << 20,
    OWN_FRAMES = 2, /* must_fail and a wrapper. */
    MOST_FRAMES = 64
};

static struct {
    bool armed, is_child;
    int depth;
    size_t tried, faults;
    uint64_t seen[SLOTS];
} trial;

/* ---- Failing ----------------------------------------------------------------------------------
 */

static bool is_new(void *const *frames, int count)
{
    uint64_t key = 1;
    for (int i = 0; i < count; i++)
        key = (key ^ (uintptr_t)frames[i]) * UINT64_C(0x9e3779b97f4a7c15);
    size_t slot = (key >> 32) % SLOTS;
    while (trial.seen[slot] != 0 && trial.seen[slot] != key)
        slot = (slot + 1) % SLOTS;
    const bool unseen = trial.seen[slot] == 0;
    trial.seen[slot] = key;
    return unseen;
}

static void become_child(void)
{
    trial.is_child = true;
    trial.armed = false;
    /* cmocka would catch these, and run the other tests. */
    (void)signal(SIGSEGV, SIG_DFL);
    (void)signal(SIGFPE, SIG_DFL);
    (void)alarm(60);
}

__attribute__((noinline)) static bool must_fail(void *caller)
{
    if (!trial.armed)
        return false;
    void *frames[MOST_FRAMES] = {caller};
    const int count = trial.depth > 1 ? backtrace(frames, OWN_FRAMES + trial.depth) : 1;
    if (trial.depth > 0 && !is_new(frames, count))
        return false;

    const pid_t child = fork();
    if (child == 0) {
        become_child();
        return true;
    }
    int status = -1;
    trial.tried++;
    if (child < 0 || waitpid(child, &status, 0) != child || status != 0) {
        trial.faults++;
        print_error("wait status %d after a failure at:\n", status);
        backtrace_symbols_fd(frames, backtrace(frames, OWN_FRAMES + 6), STDERR_FILENO);
    }
    return false;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,bugprone-macro-parentheses): the linker's names. */
#define WRAP(type, name, parameters, arguments)                                                    \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters;                                                                 \
    type __wrap_##name parameters                                                                  \
    {                                                                                              \
        return must_fail(__builtin_return_address(0)) ? (type)0 : __real_##name arguments;         \
    }

WRAP(void *, malloc, (size_t size), (size))
WRAP(void *, calloc, (size_t count, size_t size), (count, size))
WRAP(void *, realloc, (void *old, size_t size), (old, size))
WRAP(void *, arena_allocate, (arena * memory, size_t count, size_t size), (memory, count, size))
WRAP(void *, arena_copy, (arena * memory, const void *items, size_t count, size_t size),
     (memory, items, count, size))
WRAP(bool, arena_reserve,
     (arena * memory, void *items, size_t count, size_t *capacity, size_t extra, size_t size),
     (memory, items, count, capacity, extra, size))

char *__real_arena_print(arena *memory, const char *format, ...) PRINTF_LIKE(2, 3);
char *__wrap_arena_print(arena *memory, const char *format, ...) PRINTF_LIKE(2, 3);
char *__wrap_arena_print(arena *memory, const char *format, ...)
{
    static char text[1 << 16];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return must_fail(__builtin_return_address(0)) ? NULL : __real_arena_print(memory, "%s", text);
}

size_t __sanitizer_get_current_allocated_bytes(void) __attribute__((weak));

/* Memory that is held back after it is freed makes each fork slower. */
__attribute__((visibility("default"))) const char *__asan_default_options(void);
const char *__asan_default_options(void)
{
    return "quarantine_size_mb=2:malloc_context_size=0";
}

static size_t bytes_in_use(void)
{
    return __sanitizer_get_current_allocated_bytes == NULL
               ? 0
               : __sanitizer_get_current_allocated_bytes();
}
/* NOLINTEND(bugprone-reserved-identifier,bugprone-macro-parentheses) */

/* ---- Judging ----------------------------------------------------------------------------------
 */

/* Writes what it finds to `stream`, and frees all that it makes. */
typedef fmss_status (*attempt)(const void *context, FILE *stream, fmss_error *error);

/* The caller frees `*text`. */
static fmss_status record(attempt run, const void *context, char **text, fmss_error *error)
{
    size_t size = 0;
    FILE *stream = open_memstream(text, &size);
    const fmss_status status = run(context, stream, error);
    trial.armed = false;
    (void)fclose(stream);
    return status;
}

static void exhaust(const char *name, attempt run, const void *context)
{
    char *expected = NULL;
    fmss_error error = {0};
    assert_ok(record(run, context, &expected, &error), error);

    const size_t before = bytes_in_use();
    char *text = NULL;
    trial.armed = true;
    const fmss_status status = record(run, context, &text, &error);
    const bool same = status == FMSS_OK && strcmp(text, expected) == 0;
    free(text);
    if (trial.is_child) {
        const size_t leaked = bytes_in_use() - before;
        const bool told = status == FMSS_NO_MEMORY && error.status == status &&
                          strstr(error.message, "out of memory") != NULL;
        if ((same || told) && leaked == 0)
            _exit(0);
        print_error("%s: status %d, %zu bytes leaked: %s\n", name, status, leaked, error.message);
        _exit(1);
    }
    free(expected);
    assert_true(same);
}

static int begin(void **state)
{
    (void)state;
    const char *depth = getenv("FMSS_TEST_DEPTH");
    trial.depth = depth == NULL ? 1 : (int)(strtoul(depth, NULL, 10) % (MOST_FRAMES - OWN_FRAMES));
    trial.tried = trial.faults = 0;
    void *frame = NULL;
    return backtrace(&frame, 1) == 1 ? 0 : -1; /* Its first call allocates. */
}

static void assert_survived(size_t at_least)
{
    print_message("%zu allocations failed in turn\n", trial.tried);
    assert_int_equal(trial.faults, 0);
    assert_in_range(trial.tried, at_least, SIZE_MAX);
}

/* ---- Reading, solving and writing -------------------------------------------------------------
 */

static fmss_status read_model(const void *context, FILE *stream, fmss_error *error)
{
    fmss_model *model = NULL;
    TRY(job_read(context, &model, error));
    trial.armed = false;
    fmss_query *query = job_query(context, 1);
    const fmss_status status = job_run(context, model, query, stream, error);
    fmss_query_free(query);
    fmss_model_free(model);
    return status;
}

TEST(reading)
{
    for (size_t i = 0; i < JOB_COUNT; i++) {
        bool repeated = false;
        for (size_t k = 0; k < i && JOBS[i].path != NULL; k++)
            repeated |= JOBS[k].path != NULL && strcmp(JOBS[k].path, JOBS[i].path) == 0;
        if (!repeated)
            exhaust(JOBS[i].name, read_model, &JOBS[i]);
    }
    assert_survived(100);
}

/* A model keeps what its solves compile, so each attempt has its own. */
static fmss_status solve_and_write(const void *context, FILE *stream, fmss_error *error)
{
    const bool armed = trial.armed;
    trial.armed = false;
    fmss_model *model = job_model(context);
    fmss_query *query = job_query(context, 1);
    trial.armed = armed;
    const fmss_status status = job_run(context, model, query, stream, error);
    fmss_query_free(query);
    fmss_model_free(model);
    return status;
}

TEST(solving_and_writing)
{
    for (size_t i = 0; i < JOB_COUNT; i++)
        exhaust(JOBS[i].name, solve_and_write, &JOBS[i]);
    assert_survived(300);
}

/* The second solve revises the model's system, and keeps its circuits. After one that fails, the
 * next must still be right. */
static fmss_status change_and_solve(const void *context, FILE *stream, fmss_error *error)
{
    const bool armed = trial.armed;
    trial.armed = false;
    fmss_model *model = job_model(context);
    fmss_query *query = job_query(context, 1);
    fmss_results *results = NULL;
    assert_ok(job_run(context, model, query, stream, error), *error);
    trial.armed = armed;
    fmss_status status = fmss_model_set(model, "life", fmss_number(7), error);
    if (status == FMSS_OK && fmss_solve(model, query, &results, error) == FMSS_BAD_INPUT)
        status = FMSS_BAD_INPUT;
    trial.armed = false;
    if (status == FMSS_OK)
        status = job_run(context, model, query, stream, error);
    fmss_results_free(results);
    fmss_query_free(query);
    fmss_model_free(model);
    return status;
}

TEST(changing_and_solving)
{
    const job task = {.call = fmss_solve,
                      .text =
                          "format: 1\nparameters: {life: 9}\nsystem: parallel(a)\ndemand: 2\n"
                          "components: {a: {count: 3, capacity: 1, mttf: life, mttr: [1, 2]}}\n",
                      .asked = {.methods = "extension", .alphas = NUMBERS(0)}};
    trial.depth = trial.depth == 1 ? 4 : trial.depth;
    exhaust("changing", change_and_solve, &task);
    assert_survived(10);
}

/* ---- Building ---------------------------------------------------------------------------------
 */

typedef struct workshop {
    fmss_model *model;
    const fmss_model *subsystem;
    fmss_query *query;
    size_t step, left_out; /* Steps count from 1. */
    FILE *log;
    fmss_error error, cause;
} workshop;

/* Logs what `call` makes of the model, with no allocation failing. */
static void log_view(workshop *shop, const job *task)
{
    const bool armed = trial.armed;
    trial.armed = false;
    if (job_run(task, shop->model, shop->query, shop->log, &shop->error) != FMSS_OK)
        (void)fputs(shop->error.message, shop->log);
    trial.armed = armed;
}

static void log_step(workshop *shop, fmss_status status)
{
    if (status == FMSS_NO_MEMORY) {
        shop->left_out = shop->step;
        shop->cause = shop->error;
    } else if (status != FMSS_OK) {
        (void)fputs(shop->error.message, shop->log);
    }
    if (shop->step == shop->left_out)
        log_view(shop, &(job){.call = fmss_solve});
}

#define STEP(function, ...)                                                                        \
    log_step(shop, ++shop->step == shop->left_out ? FMSS_OK : function(__VA_ARGS__, &shop->error))

static void add_components(workshop *shop, fmss_model *m)
{
    STEP(fmss_model_add_unit, m, "pump", fmss_number(5));
    STEP(fmss_model_set, m, "pump.mttf", fmss_interval(2, 3));
    STEP(fmss_model_set, m, "pump.repair_rate", fmss_number(20));
    STEP(fmss_model_set, m, "system", fmss_expression("pump"));
    STEP(fmss_model_set, m, "demand", fmss_number(4));
    STEP(fmss_model_set_units, m, "year", "MW");
    STEP(fmss_model_add_parameter, m, "crew", fmss_number(1));
    STEP(fmss_model_add_definition, m, "mending", fmss_expression("crew * [8, 9]"));
    STEP(fmss_model_add_variable, m, "sun", fmss_expression("beta(2, 5)"));
    STEP(fmss_model_add_state, m, "a", "good", fmss_triangle(1, 2, 3));
    STEP(fmss_model_add_state, m, "a", "bad", fmss_number(0));
    STEP(fmss_model_add_rate, m, "a", "good", "bad", fmss_observed(3, 2));
    STEP(fmss_model_set, m, "a.bad->good", fmss_expression("mending"));
    STEP(fmss_model_add_initial, m, "a", "bad", fmss_number(1));
    STEP(fmss_model_set, m, "a.maintenance.every", fmss_number(0.75));
    STEP(fmss_model_set, m, "a.maintenance.bad->good", fmss_number(0.5));
    STEP(fmss_model_add_state, m, "b", "only", fmss_number(1));
    STEP(fmss_model_add_probability, m, "b", "only", fmss_number(1));
    STEP(fmss_model_add_row, m, "fleet", "coal", fmss_number(3));
    STEP(fmss_model_add_row, m, "fleet", "gas", fmss_number(1));
    STEP(fmss_model_set, m, "fleet.mttf", fmss_number(4));
    STEP(fmss_model_set, m, "fleet.mttr", fmss_number(0.1));
    STEP(fmss_model_set, m, "fleet.gas.count", fmss_number(2));
    STEP(fmss_model_add_subsystem, m, "inner", fmss_number(2), shop->subsystem, "extension");
}

static void add_the_rest(workshop *shop, fmss_model *m)
{
    const double numbers[] = {1, 2, 7};
    const char *const sources[] = {"well", "river"};
    STEP(fmss_model_add_network, m, "flow", 2, sources, "town");
    STEP(fmss_model_add_link, m, "flow", "well", "town", false, fmss_expression("a + b"));
    STEP(fmss_model_add_link, m, "flow", "river", "tank", false, fmss_expression("inner"));
    STEP(fmss_model_add_link, m, "flow", "tank", "town", true, fmss_number(2));
    STEP(fmss_model_set, m, "system", fmss_expression("flow + pump + parallel(fleet)"));
    STEP(fmss_model_set, m, "failure", fmss_interval(1, 2));
    STEP(fmss_model_set_demand_table, m, 3, numbers);
    STEP(fmss_model_set, m, "demand.scale", fmss_number(1.5));
    STEP(fmss_model_add_change, m, "worse", FMSS_CHANGE_SCALE, "failure", fmss_number(2));
    STEP(fmss_model_add_change, m, "worse", FMSS_CHANGE_SET, "crew", fmss_number(0.5));
    STEP(fmss_model_add_choice, m, "fleet.gas.count", 2, numbers);
    STEP(fmss_model_add_range, m, "pump.count", 1, 1);
    STEP(fmss_model_set, m, "plan.cost", fmss_expression("3 * crew"));
    STEP(fmss_model_set, m, "plan.budget", fmss_number(9));
    STEP(fmss_model_add_aim, m, "availability", FMSS_MAXIMIZE, 0, 0, 1, "extension");
    STEP(fmss_query_set_times, shop->query, 1, numbers);
    STEP(fmss_query_set_alphas, shop->query, 1, numbers);
    STEP(fmss_query_set_at, shop->query, 3, numbers);
    STEP(fmss_query_add_scenario, shop->query, "all");
}

static fmss_status build(void *context, FILE *stream, fmss_error *error)
{
    workshop *shop = context;
    shop->step = 0;
    shop->log = stream;
    TRY(fmss_model_new("built", &shop->model, error));
    const fmss_status status = fmss_query_new(&shop->query, error);
    if (status == FMSS_OK) {
        STEP(fmss_query_set_threads, shop->query, 1);
        STEP(fmss_query_add_method, shop->query, "extension");
        add_components(shop, shop->model);
        add_the_rest(shop, shop->model);
        log_view(shop, &(job){.call = fmss_solve});
        log_view(shop, &(job){.call = fmss_plan});
    }
    fmss_query_free(shop->query);
    fmss_model_free(shop->model);
    return status;
}

/* A call that fails must leave all as if it had not been made. */
static fmss_status build_and_compare(const void *subsystem, FILE *stream, fmss_error *error)
{
    workshop shop = {.subsystem = subsystem};
    char *logs[2] = {NULL, NULL};
    fmss_status status = FMSS_OK;
    for (size_t i = 0; i == 0 || (i == 1 && shop.left_out > 0); i++) {
        size_t size = 0;
        FILE *log = open_memstream(&logs[i], &size);
        status = build(&shop, log, error);
        (void)fclose(log);
    }
    (void)fputs(logs[0], stream);
    if (shop.left_out > 0 && strcmp(logs[0], logs[1]) == 0)
        status = (*error = shop.cause).status;
    else if (shop.left_out > 0)
        status = FAIL(error, FMSS_BAD_INPUT, "step %zu left a trace", shop.left_out);
    else if (status == FMSS_OK && strstr(logs[0], "worse,availability") == NULL)
        status = FAIL(error, FMSS_BAD_INPUT, "%s", logs[0]);
    free(logs[0]);
    free(logs[1]);
    return status;
}

TEST(building)
{
    fmss_model *subsystem = load_model(FORMAT_1 "borehole.yaml");
    /* The calls share their allocations, and each must undo its own work. */
    if (trial.depth == 1)
        trial.depth = 4;
    exhaust("building", build_and_compare, subsystem);
    fmss_model_free(subsystem);
    assert_survived(50);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(reading, begin),
        cmocka_unit_test_setup(solving_and_writing, begin),
        cmocka_unit_test_setup(changing_and_solving, begin),
        cmocka_unit_test_setup(building, begin),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
