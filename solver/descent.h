/* One run of NLopt, from one start. */
#ifndef FMSS_SOLVER_DESCENT_H
#define FMSS_SOLVER_DESCENT_H

#include "solver/cube.h"

/* Moves `u`, which meets the constraints and costs `*cost`, to a point that meets them and costs
 * no more. `spread` is the fall in cost that may be hoped for, and the run ends once a step gains
 * less than `enough`. */
fmss_status descend(const cube *space, double spread, double enough, arena *scratch, double *u,
                    double *cost, fmss_error *error);

#endif
