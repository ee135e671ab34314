/* A search problem, and how the optimiser sees it: a cost to lower over the unit cube. */
#ifndef FMSS_SOLVER_CUBE_H
#define FMSS_SOLVER_CUBE_H

#include "base/arena.h"
#include "fuzzy/interval.h"

typedef struct search_problem {
    size_t dimension;
    const interval *box; /* No interval is a point. */

    /* The value at `x`, and its gradient unless that is NULL. A failure ends the search. */
    fmss_status (*evaluate)(void *context, const double *x, double *value, double *gradient,
                            fmss_error *error);

    /* Only points at which each constraint is zero count. `constrain` gives one constraint's value
     * and adds its gradient to a zeroed array. */
    size_t constraint_count;
    double (*constrain)(void *context, size_t which, const double *x, double *gradient);

    double noise; /* Differences below this share of a value mean nothing. 0 for rounding alone. */
    bool always_nlopt; /* NLopt runs even where the gradient shows an optimum. */
    bool unimodal;     /* Every local extreme is the global one, so one start will do. */
    void *context;
    const double *start; /* A point of the box that is worth a try; or NULL. */
} search_problem;

typedef struct cube {
    const search_problem *problem;
    size_t dimension;
    double sign; /* The cost is the value times this. */
    double *x;   /* Scratch, as is `slope`. */
    double *slope;
    LIST(size_t) constraints; /* Those that do not follow from the others. */
    bool *constrained;        /* Whether each coordinate has a part in one. */
} cube;

fmss_status cube_open(const search_problem *problem, side end, arena *memory, cube *out,
                      fmss_error *error);

/* The point of the box that `u` stands for. Corners map to corners exactly. */
void cube_to_box(const cube *space, const double *u, double *x);
void cube_from_box(const cube *space, const double *x, double *u);

/* `gradient` may be NULL. */
fmss_status cube_cost(const cube *space, const double *u, double *cost, double *gradient,
                      fmss_error *error);

/* Takes `corner`, where the `gradient` at `u` promises most, back to the constraints by the
 * coordinates that give up least of that promise; false if it finds no way. */
bool cube_pull_in(const cube *space, const double *u, const double *gradient, double *corner);

/* Moves `u` to a point nearby that meets the constraints; false if it finds none. */
bool cube_repair(const cube *space, double *u);

/* One run of NLopt moves `u`, which meets the constraints and costs `*cost`, to a point that meets
 * them and costs no more. `spread` is the fall in cost that may be hoped for, and the run ends once
 * a step gains less than `enough`. */
fmss_status cube_descend(const cube *space, double spread, double enough, arena *scratch, double *u,
                         double *cost, fmss_error *error);

#endif
