#include "measure/workspace.h"

void workspace_begin_task(workspace *w, monitor *watch, fmss_error *error)
{
    arena_reset(&w->task);
    w->watch = watch;
    w->error = error;
    if (w->processes != NULL)
        process_solver_watch(w->processes, watch, w->threads);
}

void workspace_close(workspace *w)
{
    if (w->lender != NULL && w->processes != NULL)
        process_solvers_swap_memos(w->processes, w->lender->processes);
    process_solver_free(w->processes);
    memo_clear(&w->results);
    arena_free(&w->kept);
    arena_free(&w->task);
    arena_free(&w->opened);
    arena_free(&w->scratch);
}

fmss_status workspace_set_times(workspace *w, axis times)
{
    if (w->processes == NULL) {
        if (w->lender != NULL && w->lender->processes == NULL)
            TRY(process_solver_new(w->integrator, &w->lender->processes, w->error));
        TRY(process_solver_new(w->integrator, &w->processes, w->error));
        if (w->lender != NULL)
            process_solvers_swap_memos(w->processes, w->lender->processes);
        process_solver_watch(w->processes, w->watch, w->threads);
    }
    w->times = times;
    process_solver_set_times(w->processes, times.count, times.values);
    return FMSS_OK;
}

fmss_status part_probabilities(workspace *w, const system_part *part, const double *point,
                               size_t when, double *probabilities)
{
    const tape *law = &part->process.law;
    if (!LIST_RESERVE(w->inputs, law->input_count + 1, &w->kept))
        return OUT_OF_MEMORY(w->error);
    (void)tape_gather(law, point, w->inputs.items);
    return process_probabilities(w->processes, &part->process, w->inputs.items, when, probabilities,
                                 w->error);
}
