/* The best design that agrees with one combination of a plan's discrete choices. */
#ifndef FMSS_ANALYSIS_PLANNER_COMBINATION_H
#define FMSS_ANALYSIS_PLANNER_COMBINATION_H

#include "analysis/planner/design_solver.h"

typedef struct design_candidate {
    double *design; /* It comes with the combination. */
    merit worth;
    double room;       /* The least slack of the design that was read last. */
    bool proved;       /* No other design of the combination is better. */
    bool awaits_proof; /* Its worth is that of attained ends, and may be too good. */
    const char *flaw;  /* Names the first design that was not valid, and why; or NULL. */

    /* Of the best design that meets the plan at its attained ends alone; or NO_MERIT. */
    merit unproved;
} design_candidate;

/* Finds it by the attained ends. */
fmss_status combination_screen(design_solver *solver, arena *memory, design_candidate *out,
                               fmss_error *error);

/* Judges a screened candidate at its safe ends. Where those cost it its place, and there are ranges
 * to move it along, it is replaced by the best that is found to hold there. */
fmss_status combination_prove(design_solver *solver, arena *memory, design_candidate *found,
                              fmss_error *error);

#endif
