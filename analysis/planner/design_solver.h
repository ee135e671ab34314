/* Tries designs on a copy of the model. Each thread has its own solver. */
#ifndef FMSS_ANALYSIS_PLANNER_DESIGN_SOLVER_H
#define FMSS_ANALYSIS_PLANNER_DESIGN_SOLVER_H

#include "analysis/grid.h"
#include "analysis/planner/design.h"
#include "solver/optimum.h"

/* Start from the first three fields. */
typedef struct design_solver {
    const design_problem *planning;
    monitor *watch;
    size_t threads; /* For each solve. */
    fmss_model *model;
    arena scratch, inputs;      /* Of one solve, and of one cost. */
    struct goal_bounds *priced; /* The measures of the last cost. */
    bool inexact;               /* It has relied on a bound that is not proved. */
    bool is_alone; /* Its solves may be shared out, and so their own count of work is not taken. */
    double work;   /* In products. */
} design_solver;

/* Of binding a cost, for each of its inputs; and of compiling and solving, for each value. */
enum {
    WORK_OF_A_PRICE = 400,
    WORK_OF_A_VALUE = 1500
};

void design_solver_close(design_solver *solver);

/* The monitor of one solve, and the count of the work that its measures took. */
monitor solver_stage(const design_solver *solver);
void solver_charge(design_solver *solver, double work);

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
    interval ends; /* Those that count at its depth, */
    double judged; /* and the unfavourable one. */
    double time, alpha;
} goal_bounds;

/* Leaves `*out` NULL where the model is not valid for the design, and the error then says why.
 * `notes` may be NULL, and `error` may not. */
fmss_status design_compile(design_solver *solver, const double *design, warnings *notes,
                           const compiled_system **out, fmss_error *error);

/* What a goal asks of a solve. */
fmss_query goal_query(const design_solver *solver, const plan_goal *aimed, scrutiny depth);

/* Bounds a goal's measure of any system. Witnesses last until the solver's next task. */
fmss_status goal_solve(design_solver *solver, const compiled_system *system, const plan_goal *aimed,
                       const fmss_query *query, warnings *notes, goal_bounds *out,
                       fmss_error *error);

/* The three together. */
fmss_status design_solve(design_solver *solver, const double *design, const plan_goal *aimed,
                         scrutiny depth, warnings *notes, goal_bounds *out, fmss_error *error);

/* Notes that a search relies on these bounds. */
void design_rely_on(design_solver *solver, const goal_bounds *solved);

#endif
