/* One bound of any function of the worker's point, over the unknowns that a plan leaves free. */
#ifndef FMSS_ANALYSIS_FAILURES_PURSUIT_H
#define FMSS_ANALYSIS_FAILURES_PURSUIT_H

#include "analysis/bounds/plan.h"
#include "analysis/bounds/witness.h"

typedef struct quarry {
    /* The value, which is not negative and may be infinite. */
    fmss_status (*evaluate)(void *context, double *value);

    /* Adds its gradient by the plan's axes, at the point last evaluated. Where this is NULL,
     * differences stand in. */
    fmss_status (*differentiate)(void *context, double *gradient);
    void *context;
    bool costly; /* The search has few starts. */
} quarry;

/* Each leaves its witness in the worker's point. The first resets the worker's scratch. */
fmss_status pursue_by_search(worker *w, const plan *route, quarry target, double *value);
fmss_status pursue_at_corners(worker *w, const plan *route, quarry target, double *value);

/* Adds the unknowns of a plan to a witness that lasts until the study ends. */
fmss_status pursuit_witness(worker *w, const plan *route, partial_point *out);

#endif
