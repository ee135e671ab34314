/* What a measure makes of each joint state of the parts. */
#ifndef FMSS_UGF_REWARD_H
#define FMSS_UGF_REWARD_H

#include "expr/pool.h"

/* The mean of an expression over units and unknowns; or, for each of some thresholds, the
 * probability that it reaches that one. */
typedef struct reward {
    expr root;
    size_t threshold_count;
    const double *thresholds;

    /* The root is a sum, whose addends are composed each on its own although they share
     * units. That is quick, but what cancels between them loses its digits. */
    bool by_parts;
} reward;

/* How many numbers it gives. */
static inline size_t reward_width(reward measured)
{
    return measured.threshold_count > 0 ? measured.threshold_count : 1;
}

#endif
