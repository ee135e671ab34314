/* The law of one stage's performance, at a point of its unknowns. */
#ifndef FMSS_ANALYSIS_PLANNER_STAGE_LAW_H
#define FMSS_ANALYSIS_PLANNER_STAGE_LAW_H

#include "analysis/planner/pins.h"
#include "markov/rate_scan.h"

enum {
    MOST_HEADER_STATES = 32
};

typedef struct stage_outcome {
    double performance;
    double *chances; /* By time; or given each joint state of the headers. */
} stage_outcome;

typedef LIST(stage_outcome) stage_law;

typedef struct law_request {
    const plan_goal *aimed;
    const pin_set *pins;
    axis times;
    bool settles; /* They are times of the long run. */
    time_list
        *breaks; /* Unless NULL, it gains the times up to the last at which the law may jump. */
    const bool *headers; /* By symbol; or NULL. */
    double *shares; /* Gets the chances of their joint states. For a mean it is NULL, and they are
                       refused. */
    arena *memory, *scratch;
} law_request;

/* For reliability, a stage that has lasted counts as 1, and one that has not as 0. It refuses a law
 * that is too large. */
fmss_status stage_law_read(design_solver *solver, const compiled_system *system,
                           const law_request *request, stage_law *out, fmss_error *error);

#endif
