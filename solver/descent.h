/* One run of NLopt, from one start. */
#ifndef FMSS_SOLVER_DESCENT_H
#define FMSS_SOLVER_DESCENT_H

#include "solver/cube.h"

/* Moves `u`, which meets the constraints and costs `*cost`, to a point that meets them and costs
 * no more. `spread` is the size of the differences in cost that are to be resolved. */
fmss_status descend(const cube *space, double spread, arena *scratch, double *u, double *cost,
                    fmss_error *error);

#endif
