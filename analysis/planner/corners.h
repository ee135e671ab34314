/* Bounds a box of designs by the corners that the trends favour. */
#ifndef FMSS_ANALYSIS_PLANNER_CORNERS_H
#define FMSS_ANALYSIS_PLANNER_CORNERS_H

#include "analysis/planner/design_solver.h"

/* A merit that no design in the box beats. Solves nothing if the cost alone is behind `bar`. */
fmss_status bound_by_corners(design_solver *solver, const value_span *spans, merit bar,
                             arena *memory, merit *out, fmss_error *error);

#endif
