/* Runs a study's tasks on its threads. */
#include <omp.h>
#include <string.h>

#include "analysis/study.h"

/* Waking threads costs more than a small model's whole solve, so one starts on its own. */
enum {
    SMALL_POOL = 200
};
static const double SECONDS_ALONE = 3e-4;

typedef struct team {
    study *study;
    size_t count;
    study_task task;
    void *context;
    atomic_size_t next;
    atomic_bool failed;
} team;

/* Takes tasks until none is left or the time is up, and gives the one that failed, or SIZE_MAX. */
static size_t work(team *t, worker *w, double deadline)
{
    monitor *watch = t->study->watch;
    while (!atomic_load(&t->failed) && (isinf(deadline) || omp_get_wtime() < deadline)) {
        const size_t index = atomic_fetch_add(&t->next, 1);
        if (index >= t->count)
            break;
        arena_reset(&w->task);
        if (monitor_poll(watch, &w->error) != FMSS_OK || t->task(w, t->context, index) != FMSS_OK) {
            atomic_store(&t->failed, true);
            return index;
        }
        monitor_step(watch);
    }
    return SIZE_MAX;
}

fmss_status study_run(study *s, size_t count, double share, study_task task, void *context)
{
    team t = {.study = s, .count = count, .task = task, .context = context};
    const size_t threads = count < s->worker_count ? count : s->worker_count;
    size_t *failures = NULL;
    ALLOCATE(failures, s->worker_count, s->memory, s->error);
    memset(failures, 0xff, s->worker_count * sizeof *failures);
    monitor_stage(s->watch, share, count);

    const bool small = s->system->pool.nodes.count < SMALL_POOL && s->query->times.count < 8;
    if (threads <= 1 || small)
        failures[0] = work(&t, &s->workers[0],
                           threads <= 1 ? (double)INFINITY : omp_get_wtime() + SECONDS_ALONE);
    if (!atomic_load(&t.failed) && atomic_load(&t.next) < count) {
#pragma omp parallel num_threads((int)threads)
        failures[omp_get_thread_num()] = work(&t, &s->workers[omp_get_thread_num()], INFINITY);
    }

    /* Tasks start in order, so the first to fail is the same for any number of threads. */
    size_t first = 0;
    for (size_t i = 1; i < threads; i++)
        if (failures[i] < failures[first])
            first = i;
    if (failures[first] == SIZE_MAX)
        return FMSS_OK;
    if (s->error != NULL)
        *s->error = s->workers[first].error;
    return s->workers[first].error.status;
}
