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

/* How far a bound by `extension` is worked out. */
typedef enum scrutiny {
    SCREENING, /* To its attained end, which can only flatter a design. */
    PROVING    /* To its safe end. */
} scrutiny;

/* The bounds of a goal's measure, at the time and the level that they hold for. */
typedef struct goal_bounds {
    bool valid;        /* Else the model is not valid for the design, and the error says why. */
    bool awaits_proof; /* It was screened, and proving it may judge it worse. */
    cell found;
    double judged; /* The unfavourable end. */
    double time, alpha;
} goal_bounds;

/* `notes` may be NULL, and `error` may not. */
fmss_status design_solve(design_solver *solver, const double *design, const plan_goal *aimed,
                         scrutiny depth, warnings *notes, goal_bounds *out, fmss_error *error);

/* The same for a search, which has no notes and keeps track of `inexact`. */
fmss_status design_measure(design_solver *solver, const double *design, const plan_goal *aimed,
                           scrutiny depth, goal_bounds *out, fmss_error *error);

/* The unfavourable end of a design's cost. */
fmss_status design_cost(design_solver *solver, const double *design, double *cost,
                        fmss_error *error);

/* A merit that no design in the box beats. Solves nothing if the cost alone is behind `bar`. */
fmss_status design_bound(design_solver *solver, const interval *box, merit bar, arena *memory,
                         merit *out, fmss_error *error);

#endif
