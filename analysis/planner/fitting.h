/* Tries designs on a copy of the model. Each thread has its own fitting. */
#ifndef FMSS_ANALYSIS_PLANNER_FITTING_H
#define FMSS_ANALYSIS_PLANNER_FITTING_H

#include "analysis/planner/charter.h"
#include "base/monitor.h"
#include "solver/optimum.h"

/* Start from the first three fields. */
typedef struct fitting {
    const charter *terms;
    monitor *watch;
    size_t threads; /* For each solve. */
    fmss_model *model;
    arena scratch;
    bool inexact; /* It has relied on a row that is not exact. */
} fitting;

void fitting_close(fitting *shop);

/* Solves a design for one goal. The results have one row, and the caller frees them. They are NULL
 * where the model is not valid for the design, and `error`, which is not NULL, then says why. */
fmss_status fitting_solve(fitting *shop, const double *design, const plan_goal *aimed,
                          fmss_results **results, fmss_error *error);

/* The unfavourable end of a design's cost. */
fmss_status fitting_cost(fitting *shop, const double *design, double *cost, fmss_error *error);

/* By how much a requirement is met where its measure's unfavourable bound is `value`. */
double goal_margin(const charter *terms, const plan_goal *aimed, double value);

/* By how much the budget is met. */
double budget_margin(const charter *terms, double cost);

/* The best design that agrees with one combination of the discrete choices. */
typedef struct candidate {
    double *design; /* It comes with the combination. */
    merit worth;
    bool proved;
    const char *flaw; /* Names the first design that was not valid, and why; or NULL. */
} candidate;

fmss_status fitting_optimize(fitting *shop, arena *memory, candidate *out, fmss_error *error);

/* A merit that no design in the box beats. Solves nothing if the cost alone is behind `bar`. */
fmss_status fitting_bound(fitting *shop, const interval *box, merit bar, arena *memory, merit *out,
                          fmss_error *error);

#endif
