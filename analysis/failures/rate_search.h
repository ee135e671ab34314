/* One bound of any function of the worker's point, over the unknowns that a plan leaves free. */
#ifndef FMSS_ANALYSIS_FAILURES_RATE_SEARCH_H
#define FMSS_ANALYSIS_FAILURES_RATE_SEARCH_H

#include "analysis/bounds/plan.h"
#include "analysis/bounds/witness.h"

typedef struct search_target {
    /* The value, which is not negative and may be infinite. */
    fmss_status (*evaluate)(void *context, double *value);

    /* Adds its gradient by the plan's axes, at the point last evaluated. Where this is NULL,
     * differences stand in. */
    fmss_status (*differentiate)(void *context, double *gradient);
    void *context;
    bool costly; /* The search has few starts. */
} search_target;

/* Each leaves its witness in the worker's point. The first resets the worker's scratch. */
fmss_status rate_search_box(worker *w, const plan *route, search_target target, double *value);
fmss_status rate_search_corners(worker *w, const plan *route, search_target target, double *value);

/* Adds the unknowns of a plan to a witness that lasts until the study ends. */
fmss_status rate_search_witness(worker *w, const plan *route, partial_point *out);

#endif
