/* The points of a box at which to estimate one bound.
 *
 * Without ties they are the guide's. Else each unknown starts where the guide or the presumption
 * puts it, and trials with common random numbers try it elsewhere. Those have histories of their
 * own, so the luck that picked a point is not in the estimate there. */
#ifndef FMSS_ANALYSIS_SIMULATION_WITNESSES_H
#define FMSS_ANALYSIS_SIMULATION_WITNESSES_H

#include "analysis/simulation/guide.h"
#include "analysis/simulation/trial.h"

typedef struct witness_request {
    history_trial t; /* All but its point, and its windows if it is steady. */
    side end;
    axis times;
    const trend *presumed;   /* FLAT for an unknown that the histories do not read at the point. */
    const trend *of_measure; /* For a difference, the same for its first case; else NULL. */
    const guidance *guided;
    bool guide_is_true;
} witness_request;

typedef struct witness_set {
    LIST(const double *) points;
    size_t *of_reading; /* For each time and threshold, one of those. */
} witness_set;

fmss_status witnesses_find(const witness_request *request, arena *memory, witness_set *out);

#endif
