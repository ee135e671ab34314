/* What each option of each block costs, and how likely its stage is to be below each *level* of
 * performance, at one point of the unknowns.
 *
 * The system is below a level if any stage is. A goal's *loss* is the sum of those chances, each
 * with its level's weight; and its measure is that much worse than at best. */
#ifndef FMSS_ANALYSIS_PLANNER_STAGE_TABLES_H
#define FMSS_ANALYSIS_PLANNER_STAGE_TABLES_H

#include "analysis/planner/blocks.h"
#include "analysis/planner/design_solver.h"

typedef struct stage_level {
    double weight;
    double tail;         /* With that of the levels that a system is then below too. */
    const double *below; /* By option. */
} stage_level;

typedef struct goal_levels {
    bool is_covered; /* Else it has no levels, and nothing is known of it. */
    bool is_mean;    /* It has the error of a quadrature. */
    size_t first, end;
    double best;
    double price; /* What the cost rises by with its loss. */
} goal_levels;

/* For one option of the common decisions. */
typedef struct stage_table {
    double fixed_cost;
    double *costs; /* By option; NaN where the model is not valid. */
    LIST(stage_level) levels;
    goal_levels *goals;
} stage_table;

typedef struct stage_tables {
    plan_blocks split;
    size_t *first_option; /* Options are numbered block by block. It has one more entry. */
    stage_table *cases;
    value_span *flawed; /* A combination for which the model is not valid; or NULL. */
    bool cover_all;     /* Every goal in every case. */
} stage_tables;

/* Leaves `*out` NULL where the plan has no such form, or where that would take more work than
 * `limit`. */
fmss_status stage_tables_make(design_solver *solver, double limit, arena *memory,
                              const stage_tables **out, fmss_error *error);

#endif
