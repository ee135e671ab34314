#include "analysis/team.h"

#include <stdlib.h>

#include "base/count.h"
#include "base/parallel.h"

enum {
    SMALL_POOL = 200,
    FEW_TIMES = 8
};

typedef struct team_loop {
    team *threads;
    team_task task;
    void *context;
    size_t threads_a_task;
} team_loop;

bool team_is_brief(const compiled_system *system, size_t time_count)
{
    return expression_count(&system->pool) < SMALL_POOL && time_count < FEW_TIMES &&
           system->ties.groups.count == 0;
}

static size_t other_count(const team *threads)
{
    return threads->others == NULL ? 0 : threads->size - 1;
}

void team_close(team *threads)
{
    workspace_close(&threads->first);
    for (size_t i = 0; i < other_count(threads); i++)
        workspace_close(&threads->others[i]);
    free(threads->others);
}

size_t team_size(team *threads)
{
    if (threads->size == 0)
        threads->size = parallel_default_threads();
    return threads->size;
}

/* A brief job has no large chain to use them, and is spared the counting of the cores. */
static size_t threads_a_task(team *threads, size_t task_count)
{
    return threads->brief ? 1 : team_size(threads) / greater_size(task_count, 1);
}

workspace *team_own(team *threads)
{
    threads->first.threads = threads_a_task(threads, 1);
    workspace_begin_task(&threads->first, threads->watch, threads->error);
    return &threads->first;
}

static fmss_status run_task(void *context, size_t thread, size_t index, monitor *watch,
                            fmss_error *error)
{
    const team_loop *loop = context;
    workspace *w = thread == 0 ? &loop->threads->first : &loop->threads->others[thread - 1];
    w->threads = loop->threads_a_task;
    workspace_begin_task(w, watch, error);
    return loop->task(w, loop->context, index);
}

static fmss_status add_others(team *threads)
{
    team *lender = threads->lender;
    if (lender != NULL && lender->others == NULL) {
        lender->size = threads->size;
        TRY(add_others(lender));
    }
    if ((threads->others = calloc(threads->size - 1, sizeof *threads->others)) == NULL)
        return OUT_OF_MEMORY(threads->error);
    for (size_t i = 0; i + 1 < threads->size; i++)
        threads->others[i] = (workspace){
            .integrator = threads->first.integrator,
            .optimizer = threads->first.optimizer,
            .tolerance = threads->first.tolerance,
            .effort = threads->first.effort,
            .thread = i + 1,
            .lender = lender != NULL && i < other_count(lender) ? &lender->others[i] : NULL};
    return FMSS_OK;
}

/* A brief loop begins alone, so of two tasks none would be left for another thread. */
fmss_status team_run(team *threads, size_t count, double share, team_task task, void *context)
{
    const size_t size = count <= (threads->brief ? 2U : 1U) ? 1 : team_size(threads);
    if (size > 1 && threads->others == NULL)
        TRY(add_others(threads));
    monitor_stage(threads->watch, share, count);
    const parallel_loop loop = {
        count,          size,
        threads->brief, threads->watch,
        run_task,       &(team_loop){threads, task, context, threads_a_task(threads, count)}};
    return parallel_for(&loop, threads->error);
}

double team_work(const team *threads)
{
    double work = threads->first.work;
    for (size_t i = 0; i < other_count(threads); i++)
        work += threads->others[i].work;
    return work;
}
