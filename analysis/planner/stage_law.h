/* The law of one stage's performance, at a point of its unknowns. */
#ifndef FMSS_ANALYSIS_PLANNER_STAGE_LAW_H
#define FMSS_ANALYSIS_PLANNER_STAGE_LAW_H

#include "analysis/planner/pins.h"
#include "markov/rate_scan.h"

typedef struct stage_outcome {
    double performance;
    double *chances; /* By time. */
} stage_outcome;

typedef LIST(stage_outcome) stage_law;

typedef struct law_request {
    const plan_goal *aimed;
    const pin_set *pins;
    axis times;
    bool settles; /* They are times of the long run. */
    time_list
        *breaks; /* Unless NULL, it gains the times up to the last at which the law may jump. */
    arena *memory, *scratch;
} law_request;

/* For reliability, a stage that has lasted counts as 1, and one that has not as 0. It refuses a law
 * that is too large. */
fmss_status stage_law_read(design_solver *solver, const compiled_system *system,
                           const law_request *request, stage_law *out, fmss_error *error);

#endif
