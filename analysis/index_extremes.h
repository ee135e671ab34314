/* The extremes of the two sums that weigh shares by probabilities known only within bounds. */
#ifndef FMSS_ANALYSIS_INDEX_EXTREMES_H
#define FMSS_ANALYSIS_INDEX_EXTREMES_H

#include "base/arena.h"
#include "fuzzy/interval.h"

typedef struct weighted_state {
    double share;
    interval probability;
} weighted_state;

typedef enum index_form {
    NORMALIZED_SUM, /* sum(share * p) / sum(p). */
    SUM_OF_ONE      /* sum(share * p), where sum(p) = 1. */
} index_form;

/* The extremes of such a sum over `count` states, whose bounds admit a sum of one: exactly, by
 * sorting, or by NLopt if `optimizer` says so. Allocates from `scratch`. */
fmss_status index_extremes(index_form kind, fmss_optimizer optimizer, size_t count,
                           const weighted_state *states, arena *scratch, interval *out,
                           fmss_error *error);

#endif
