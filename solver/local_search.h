/* The local moves of find_optimum, in the unit cube. Each keeps the best point that it meets. */
#ifndef FMSS_SOLVER_LOCAL_SEARCH_H
#define FMSS_SOLVER_LOCAL_SEARCH_H

#include "solver/optimum.h"

typedef struct rated_point {
    double *u;
    merit worth;
} rated_point;

typedef struct local_search {
    const optimum_problem *problem;
    rated_point best;
    bool met_invalid;

    /* Of the point that was tried last: */
    double *x, *readings;
    merit worth;

    double *trial, *between, *ends[2], *end_readings[2]; /* Scratch. */
    arena *memory;
    fmss_error *error;
} local_search;

fmss_status local_open(const optimum_problem *problem, arena *memory, local_search *out,
                       fmss_error *error);

/* Sets `x` to the point of the box that `u` stands for. */
void local_locate(local_search *local, const double *u);

/* Evaluates at `x`, and leaves the best point as it is. */
fmss_status local_read(local_search *local);

fmss_status local_try(local_search *local, const double *u);

/* Tries both ends of the line through `u` along an axis, and where each slack changes its sign. It
 * leaves out a part of the line that the estimates show to be no better than the best point. */
fmss_status local_cross_axis(local_search *local, const double *u, size_t axis);

/* Runs NLopt from the best point. The objective changes by about `spread` over one `step`. */
fmss_status local_descend(local_search *local, double step, double spread);

/* Steps along the axes from the best point, ever shorter from `step` on. */
fmss_status local_creep(local_search *local, double step);

/* Moves along one axis and makes up for it along another, which slides along a jump too. */
fmss_status local_trade(local_search *local, size_t moved, size_t mending);

#endif
