/* The least or greatest value of a function over a box, by NLopt from several starts. */
#ifndef FMSS_SOLVER_SEARCH_H
#define FMSS_SOLVER_SEARCH_H

#include "solver/cube.h"

/* Fills `point` with the best point found, and `value` with the function's value there. The same
 * problem always gives the same answer. Allocates from `scratch`, and keeps nothing there. */
fmss_status search_box(const search_problem *problem, side end, arena *scratch, double *point,
                       double *value, fmss_error *error);

/* The same, by going downhill from the problem's start alone. */
fmss_status search_downhill(const search_problem *problem, side end, arena *scratch, double *point,
                            double *value, fmss_error *error);

/* Fills `point` with one near the start that meets the constraints, if it finds one. The box may
 * have intervals that are points. */
fmss_status search_feasible(const search_problem *problem, arena *scratch, double *point,
                            bool *found, fmss_error *error);

#endif
