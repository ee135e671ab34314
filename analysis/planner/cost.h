/* What a design costs, with any measures that the cost names. */
#ifndef FMSS_ANALYSIS_PLANNER_COST_H
#define FMSS_ANALYSIS_PLANNER_COST_H

#include "analysis/planner/design_solver.h"

/* The bounds of the cost as a whole, which is judged by its top. */
fmss_status design_cost(design_solver *solver, const double *design, scrutiny depth,
                        goal_bounds *out, fmss_error *error);

/* A box of the cost's inputs, with each decision over its range and each measure over its limits.
 */
fmss_status cost_inputs(const design_problem *planning, arena *memory, interval **out,
                        fmss_error *error);

/* A cost that nothing in a box of its inputs is below. It solves nothing. */
fmss_status least_cost(design_solver *solver, const interval *box, double *cost, fmss_error *error);

#endif
