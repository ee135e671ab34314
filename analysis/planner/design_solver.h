/* Tries designs on a copy of the model. Each thread has its own solver. */
#ifndef FMSS_ANALYSIS_PLANNER_DESIGN_SOLVER_H
#define FMSS_ANALYSIS_PLANNER_DESIGN_SOLVER_H

#include "analysis/planner/design_problem.h"
#include "base/monitor.h"
#include "solver/optimum.h"

/* Start from the first three fields. */
typedef struct design_solver {
    const design_problem *planning;
    monitor *watch;
    size_t threads; /* For each solve. */
    fmss_model *model;
    arena scratch;
    bool inexact; /* It has relied on a row that is not exact. */
} design_solver;

void design_solver_close(design_solver *solver);

/* Solves a design for one goal. The results have one row, and the caller frees them. They are NULL
 * where the model is not valid for the design, and `error`, which is not NULL, then says why. */
fmss_status design_solve(design_solver *solver, const double *design, const plan_goal *aimed,
                         fmss_results **results, fmss_error *error);

/* The unfavourable end of a design's cost. */
fmss_status design_cost(design_solver *solver, const double *design, double *cost,
                        fmss_error *error);

/* By how much a requirement is met where its measure's unfavourable bound is `value`. */
double goal_margin(const design_problem *planning, const plan_goal *aimed, double value);

/* By how much the budget is met. */
double budget_margin(const design_problem *planning, double cost);

/* The best design that agrees with one combination of the discrete choices. */
typedef struct candidate {
    double *design; /* It comes with the combination. */
    merit worth;
    bool proved;
    const char *flaw; /* Names the first design that was not valid, and why; or NULL. */
} candidate;

fmss_status design_optimize(design_solver *solver, arena *memory, candidate *out,
                            fmss_error *error);

/* A merit that no design in the box beats. Solves nothing if the cost alone is behind `bar`. */
fmss_status design_bound(design_solver *solver, const interval *box, merit bar, arena *memory,
                         merit *out, fmss_error *error);

#endif
