/* Branch and bound over the combinations of a plan's discrete choices. */
#ifndef FMSS_ANALYSIS_PLANNER_BRANCH_H
#define FMSS_ANALYSIS_PLANNER_BRANCH_H

#include "analysis/planner/design_solver.h"
#include "analysis/study.h"

typedef struct best_designs {
    candidate best;      /* The closest design, where none is feasible. */
    candidate runner_up; /* Of another combination; it counts only if it is feasible. */
    bool proved;
    const char *flaw; /* Of the first design that was not valid; or NULL. */
} best_designs;

/* Runs on the threads of an open study, and gives the same for any number of them. */
fmss_status find_best_designs(study *s, const design_problem *planning, best_designs *out);

#endif
