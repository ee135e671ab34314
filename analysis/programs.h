/* The two programs that weigh shares by probabilities known only within bounds. */
#ifndef FMSS_ANALYSIS_PROGRAMS_H
#define FMSS_ANALYSIS_PROGRAMS_H

#include "base/arena.h"
#include "fuzzy/interval.h"

typedef struct weighted_state {
    double share;
    interval probability;
} weighted_state;

typedef enum program {
    PROGRAM_NORMALIZED, /* sum(share * p) / sum(p). */
    PROGRAM_UNIT_SUM    /* sum(share * p), where sum(p) = 1. */
} program;

/* The extremes of a program over `count` states, whose bounds admit a sum of one: exactly, by
 * sorting, or by NLopt if `optimizer` says so. Allocates from `scratch`. */
fmss_status program_bounds(program kind, fmss_optimizer optimizer, size_t count,
                           const weighted_state *states, arena *scratch, interval *out,
                           fmss_error *error);

#endif
