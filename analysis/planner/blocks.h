/* Splits a plan into *blocks*: stages in series, each with the decisions that move it and its share
 * of the cost. The few decisions that would tie many blocks are *common* instead. */
#ifndef FMSS_ANALYSIS_PLANNER_BLOCKS_H
#define FMSS_ANALYSIS_PLANNER_BLOCKS_H

#include "analysis/planner/design.h"
#include "model/stages.h"

/* Some decisions. An *option* is a combination of their values; the first changes fastest. */
typedef struct choice_set {
    LIST(size_t) decisions;
    size_t option_count;
} choice_set;

typedef struct plan_block {
    choice_set own;
    model_stage stage;
} plan_block;

typedef struct plan_blocks {
    choice_set common;
    LIST(plan_block) blocks;
    model_stage demand;
    bool *headers;      /* As model_find_stages marks them; or NULL. */
    bool *moves_system; /* For each decision. */
} plan_blocks;

/* `terms` has the decisions of each addend of the cost. It leaves no blocks where they would have
 * more than `most` options, for all options of the common decisions. `model` has some design set.
 * Start `out` from its `headers`.
 */
fmss_status find_blocks(const design_problem *planning, const fmss_model *model, size_t term_count,
                        const choice_set *terms, double most, arena *memory, plan_blocks *out,
                        fmss_error *error);

/* Puts an option in a box. */
void option_place(const design_problem *planning, const choice_set *set, size_t option,
                  value_span *spans);

bool option_is_within(const design_problem *planning, const choice_set *set, size_t option,
                      const value_span *spans);

#endif
