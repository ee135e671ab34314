/* A problem without gradients, and moves in its unit cube that keep the best point they meet. */
#ifndef FMSS_SOLVER_LOCAL_SEARCH_H
#define FMSS_SOLVER_LOCAL_SEARCH_H

#include "base/arena.h"
#include "fuzzy/interval.h"

/* What is known of a point stands in an array. A slack is not negative where its constraint is
 * met, and should be about 1 in size. */
enum {
    READ_OBJECTIVE,
    READ_TIE,        /* Decides between equal objectives. */
    READ_FIRM_SLACK, /* Of the one constraint that goes before the others, whose slacks follow. */
    READ_SLACKS
};

/* Each field counts only where those before it are equal, and less is better. */
typedef struct merit {
    double excess, shortfall; /* By how much the firm constraint is missed, and the others. */
    double objective, tie;
} merit;

#define NO_MERIT ((merit){(double)INFINITY, (double)INFINITY, (double)INFINITY, (double)INFINITY})

merit merit_of(size_t reading_count, const double *readings);
bool is_better(merit a, merit b);

static inline bool is_feasible(merit a)
{
    return a.excess == 0 && a.shortfall == 0;
}

typedef struct optimum_problem {
    size_t dimension;
    const interval *box; /* No interval is a point. */
    size_t reading_count;

    /* Fills finite readings at `x`, or clears `valid`. A failure ends the search. */
    fmss_status (*evaluate)(void *context, const double *x, double *readings, bool *valid,
                            fmss_error *error);

    /* Fills readings whose merit is no worse than the true one, at a small share of the work. */
    fmss_status (*estimate)(void *context, const double *x, double *readings, fmss_error *error);
    void *context;

    bool monotone; /* Each reading is proved monotone along each axis. */
    bool always_nlopt;
} optimum_problem;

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
