/* The best point of a box under constraints, for functions that have no gradient and may jump. */
#ifndef FMSS_SOLVER_OPTIMUM_H
#define FMSS_SOLVER_OPTIMUM_H

#include "solver/local_search.h"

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
