/* Fuzzy numbers and their cuts. */
#ifndef FMSS_FUZZY_NUMBER_H
#define FMSS_FUZZY_NUMBER_H

#include "fuzzy/interval.h"

/* A number by its cuts at levels 0 and 1. With only those two set it is a trapezoid, with straight
 * lines between them. Triangles and intervals are trapezoids too. */
typedef struct fuzzy_number {
    interval support, core;
    double events, exposure; /* Of an observed rate, whose sides are curved; else both 0. */
} fuzzy_number;

/* A rate from a whole number of events in an exposure above 0. Its cut at level alpha is the exact
 * two-sided Poisson interval at the confidence min(1 - alpha, 0.99). */
fuzzy_number fuzzy_observed(double events, double exposure);

static inline bool fuzzy_is_observed(const fuzzy_number *number)
{
    return number->exposure > 0;
}

/* The values whose membership is at least `alpha`. Cuts nest, and meet the core exactly. */
interval fuzzy_cut(const fuzzy_number *number, double alpha);

/* The highest level whose cut holds `x`, which must lie in the support. */
double fuzzy_membership(const fuzzy_number *number, double x);

/* The one value that stands for the number: the middle of its core, or events / exposure. */
double fuzzy_peak(const fuzzy_number *number);

#endif
