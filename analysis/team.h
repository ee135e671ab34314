/* The threads of one job, each with its workspace. */
#ifndef FMSS_ANALYSIS_TEAM_H
#define FMSS_ANALYSIS_TEAM_H

#include "measure/workspace.h"

/* Start from the first five fields, of which `first` needs its two options. End with team_close. */
typedef struct team {
    size_t size; /* 0 for all cores. */
    bool brief;  /* As in a parallel_loop. */
    monitor *watch;
    fmss_error *error;
    workspace first;
    workspace *others;
    struct team
        *lender; /* NULL, or an idle one of the same query. It has the workspaces' lenders. */
} team;

/* Starting threads costs more than the whole solve of a small system at a few times. */
bool team_is_brief(const compiled_system *system, size_t time_count);

void team_close(team *threads);

size_t team_size(team *threads);

/* The caller's own workspace, between two loops. This begins a task. */
workspace *team_own(team *threads);

typedef fmss_status (*team_task)(workspace *w, void *context, size_t index);

/* Runs tasks 0 to count - 1, which are this `share` of the work that is left. */
fmss_status team_run(team *threads, size_t count, double share, team_task task, void *context);

/* The sum of the workspaces' `work`. */
double team_work(const team *threads);

#endif
