/* Runs a study's tasks on its threads. */
#include "analysis/study.h"
#include "base/parallel.h"

enum {
    SMALL_POOL = 200
};

typedef struct study_loop {
    study *study;
    study_task task;
    void *context;
} study_loop;

static fmss_status run_on_worker(void *context, size_t thread, size_t index, monitor *watch,
                                 fmss_error *error)
{
    (void)watch;
    const study_loop *loop = context;
    worker *w = &loop->study->workers[thread];
    arena_reset(&w->task);
    if (loop->task(w, loop->context, index) == FMSS_OK)
        return FMSS_OK;
    *error = w->error;
    return error->status;
}

fmss_status study_run(study *s, size_t count, double share, study_task task, void *context)
{
    const bool small = s->system->pool.nodes.count < SMALL_POOL && s->query->times.count < 8;
    study_loop tasks = {s, task, context};
    monitor_stage(s->watch, share, count);
    return parallel_for(
        &(parallel_loop){count, s->worker_count, small, s->watch, run_on_worker, &tasks}, s->error);
}
