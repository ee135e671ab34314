/* The least or greatest value of a function over a box, by NLopt from several starts. */
#ifndef FMSS_SOLVER_SEARCH_H
#define FMSS_SOLVER_SEARCH_H

#include "solver/cube.h"

/* Fills `point` with the best point found, and `value` with the function's value there. The same
 * problem always gives the same answer. Allocates from `scratch`, and keeps nothing there. */
fmss_status search_box(const search_problem *problem, side end, arena *scratch, double *point,
                       double *value, fmss_error *error);

#endif
