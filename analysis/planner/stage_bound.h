/* Bounds a box of designs by the best of them as the tables of its stages rate them. */
#ifndef FMSS_ANALYSIS_PLANNER_STAGE_BOUND_H
#define FMSS_ANALYSIS_PLANNER_STAGE_BOUND_H

#include "analysis/planner/stage_tables.h"

typedef struct stage_finding {
    merit bound;           /* No design of the box beats it by more than rounding. */
    value_span *favourite; /* The caller's room for the best combination that was found. */
    bool has_favourite;    /* It beats the bar. */
    bool is_attained;      /* By the tables, the bound is its merit. */
} stage_finding;

/* The objectives that the tables cannot tell from that of a design: from its own to a worse one.
 * There are none unless it meets the plan, and `tables` cover a measure to make best. */
interval stage_ties(const design_problem *planning, const stage_tables *tables, merit design);

/* Gives a merit among the ties their best objective, so that its cost decides. */
merit as_tied(interval ties, merit worth);

/* The bound is no worse than `bar`. */
fmss_status bound_by_stages(design_solver *solver, const stage_tables *tables,
                            const value_span *spans, merit bar, interval ties, arena *memory,
                            stage_finding *out, fmss_error *error);

#endif
