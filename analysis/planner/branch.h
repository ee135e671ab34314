/* Branch and bound over the combinations of a plan's discrete choices. */
#ifndef FMSS_ANALYSIS_PLANNER_BRANCH_H
#define FMSS_ANALYSIS_PLANNER_BRANCH_H

#include "analysis/planner/combination.h"
#include "analysis/team.h"

typedef struct best_designs {
    design_candidate best;      /* The closest design, where none is feasible. */
    design_candidate runner_up; /* Of another combination; it counts only if it is feasible. */
    bool proved;
    bool cut_short;   /* The work ran out. */
    merit floor;      /* If so, no design is better than this. */
    merit unproved;   /* As that of a candidate. */
    const char *flaw; /* Of the first design that was not valid; or NULL. */
} best_designs;

/* Gives the same for any number of threads. */
fmss_status find_best_designs(team *threads, const design_problem *planning, arena *memory,
                              best_designs *out);

#endif
