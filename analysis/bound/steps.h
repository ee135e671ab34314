/* The search over the performances, for a measure that moves in steps with them. */
#ifndef FMSS_ANALYSIS_BOUND_STEPS_H
#define FMSS_ANALYSIS_BOUND_STEPS_H

#include "measure/measure.h"

/* Whether the box leaves the measure any steps to take. */
bool has_steps(const measure *f, const interval *box);

typedef struct step_problem {
    const measure *f;
    scope over;
    size_t when;

    /* The bound over a box that has one point for the performances. Moves `point` to its witness.
     */
    fmss_status (*bound_laws)(void *context, const interval *box, arena *memory, double *point,
                              double *value);
    void *context;
} step_problem;

/* Fills the best point that it finds, and the value there. */
fmss_status search_steps(const step_problem *problem, double *point, double *value);

#endif
