/* A search over the performances, for a measure that moves in steps with them. It proves nothing,
 * and takes a system of any size. */
#ifndef FMSS_ANALYSIS_BOUND_STEP_SEARCH_H
#define FMSS_ANALYSIS_BOUND_STEP_SEARCH_H

#include "analysis/bound/request.h"

typedef struct step_problem {
    const measure *f;
    scope over;
    size_t when;

    /* The attained end over the laws at the performances of `point`, which moves to its witness. */
    fmss_status (*bound_laws)(void *context, double *point, double *value);
    void *context;
    size_t samples_a_line; /* At most; 0 to look for every step. */
} step_problem;

static inline bool is_step_axis(const compiled_system *system, const interval *box, size_t u)
{
    return system->unknowns.items[u].in_performance && box[u].low < box[u].high;
}

static inline double peak_within(const compiled_system *system, const interval *box, size_t u)
{
    return interval_clamp(box[u], interval_middle(system->numbers[u].core));
}

/* Fills the best point that it finds, and the value there. */
fmss_status search_steps(const step_problem *problem, double *point, double *value);

/* Gives an end the caveats of the request's box, and if witnesses are wanted, a point for one. */
fmss_status witness_at_point(const bound_request *request, const double *point, extremum *out,
                             fmss_error *error);

#endif
