/* Gathers the weighted slots of an expectation. */
#ifndef FMSS_UGF_WEIGHTS_H
#define FMSS_UGF_WEIGHTS_H

#include "ugf/composer.h"
#include "ugf/reward.h"

/* It counts toward every threshold up to its `reach`. */
typedef struct weighted_slot {
    uint32_t slot;
    double weight, reach;
} weighted_slot;

typedef LIST(weighted_slot) weighing;

/* The values that the thresholds tell apart. */
interval reward_window(reward measured);

/* Composes `e`, and adds to `sum` the slots that the reward counts. */
fmss_status weigh_expression(composer *c, expr e, reward measured, weighing *sum);

/* Fills the goal, but for its ranks, and the lengths of an expectation. */
fmss_status weighing_close(composer *c, const weighing *sum, reward measured, objective *goal,
                           const size_t **kept_lengths);

#endif
