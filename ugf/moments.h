/* Bounds on the tails of a sum of independent addends, from its first two moments. */
#ifndef FMSS_UGF_MOMENTS_H
#define FMSS_UGF_MOMENTS_H

#include "fuzzy/interval.h"
#include "ugf/shift_add.h"

/* All zero for a sum of nothing. */
typedef struct moments {
    double mean, variance;
    double stray[2]; /* By side: the furthest that any one addend lies from its own mean. */
} moments;

/* The moments after one more addend, which has each offset with its weight as the probability. */
moments moments_add(moments sum, taps addend);

/* At least the probability that the sum comes to `position`, or lies beyond it toward `end`. */
double moments_tail(moments sum, side end, double position);

#endif
