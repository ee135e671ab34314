/* Tries designs on a copy of the model. Each thread has its own solver. */
#ifndef FMSS_ANALYSIS_PLANNER_DESIGN_SOLVER_H
#define FMSS_ANALYSIS_PLANNER_DESIGN_SOLVER_H

#include "analysis/grid.h"
#include "analysis/planner/design_problem.h"
#include "solver/optimum.h"

/* Start from the first three fields. */
typedef struct design_solver {
    const design_problem *planning;
    monitor *watch;
    size_t threads; /* For each solve. */
    fmss_model *model;
    arena scratch;
    bool inexact; /* It has relied on a bound that is not proved. */
} design_solver;

void design_solver_close(design_solver *solver);

/* The bounds of a goal's measure, at the time and the level that they hold for. */
typedef struct goal_bounds {
    bool valid; /* Else the model is not valid for the design, and the error says why. */
    cell found;
    double time, alpha;
} goal_bounds;

/* `notes` may be NULL, and `error` may not. */
fmss_status design_solve(design_solver *solver, const double *design, const plan_goal *aimed,
                         warnings *notes, goal_bounds *out, fmss_error *error);

/* The unfavourable end of a design's cost. */
fmss_status design_cost(design_solver *solver, const double *design, double *cost,
                        fmss_error *error);

/* By how much a requirement is met where its measure's unfavourable bound is `value`. */
double goal_margin(const design_problem *planning, const plan_goal *aimed, double value);

/* By how much the budget is met. */
double budget_margin(const design_problem *planning, double cost);

/* The best design that agrees with one combination of the discrete choices. */
typedef struct design_candidate {
    double *design; /* It comes with the combination. */
    merit worth;
    bool proved;
    const char *flaw; /* Names the first design that was not valid, and why; or NULL. */
} design_candidate;

fmss_status design_optimize(design_solver *solver, arena *memory, design_candidate *out,
                            fmss_error *error);

/* A merit that no design in the box beats. Solves nothing if the cost alone is behind `bar`. */
fmss_status design_bound(design_solver *solver, const interval *box, merit bar, arena *memory,
                         merit *out, fmss_error *error);

#endif
