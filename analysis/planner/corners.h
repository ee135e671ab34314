/* Bounds a box of designs by the corners that the trends favour. */
#ifndef FMSS_ANALYSIS_PLANNER_CORNERS_H
#define FMSS_ANALYSIS_PLANNER_CORNERS_H

#include "analysis/planner/design_solver.h"

/* One half of a box that was cut along a decision. */
typedef struct box_half {
    const value_span *spans;
    size_t cut;
    side end;
    bool may_meet; /* The whole box may meet the plan. */
} box_half;

/* A merit that no design in the half beats. Solves nothing if the cost alone is behind `bar`. */
fmss_status bound_by_corners(design_solver *solver, box_half half, merit bar, arena *memory,
                             merit *out, fmss_error *error);

#endif
