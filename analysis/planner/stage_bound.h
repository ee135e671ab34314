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

/* The bound is no worse than `bar`. */
fmss_status bound_by_stages(design_solver *solver, const stage_tables *tables,
                            const value_span *spans, merit bar, arena *memory, stage_finding *out,
                            fmss_error *error);

#endif
