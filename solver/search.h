/* The least or greatest value of a function over a box, by NLopt from several starts. */
#ifndef FMSS_SOLVER_SEARCH_H
#define FMSS_SOLVER_SEARCH_H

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
    bool always_nlopt; /* NLopt runs even from a best point that the gradient shows to be an
                          optimum. */
    bool unimodal;     /* Every local extreme is the global one, so one start will do. */
    void *context;
} search_problem;

/* NLopt's method for constraints takes the cube of the dimension in time. */
enum {
    WIDEST_CONSTRAINED_SEARCH = 400
};

/* Fills `point` with the best point found, and `value` with the function's value there. The same
 * problem always gives the same answer. Allocates from `scratch`, and keeps nothing there. */
fmss_status search_box(const search_problem *problem, side end, arena *scratch, double *point,
                       double *value, fmss_error *error);

#endif
