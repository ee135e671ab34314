/* The best point of a box under constraints, for functions that have no gradient and may jump. */
#ifndef FMSS_SOLVER_OPTIMUM_H
#define FMSS_SOLVER_OPTIMUM_H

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

    /* Fills the readings at `x` with finite numbers, or clears `valid`. A failure ends the search.
     */
    fmss_status (*evaluate)(void *context, const double *x, double *readings, bool *valid,
                            fmss_error *error);

    /* Fills readings whose merit is no worse than the true one, at a small share of the work. */
    fmss_status (*estimate)(void *context, const double *x, double *readings, fmss_error *error);
    void *context;

    bool monotone; /* Each reading is proved monotone along each axis. */
    bool always_nlopt;
} optimum_problem;

typedef struct optimum {
    double *point; /* The caller's room. */
    merit worth;   /* NO_MERIT if no valid point was found. */
    bool proved;   /* No feasible point is better, to within 1e-7. */
} optimum;

/* The point found is one that was evaluated, and the same problem always gives the same one.
 * Allocates from `scratch`, and keeps nothing there. */
fmss_status find_optimum(const optimum_problem *problem, arena *scratch, optimum *out,
                         fmss_error *error);

#endif
