/* Fuzzy numbers and their cuts. */
#ifndef FMSS_FUZZY_NUMBER_H
#define FMSS_FUZZY_NUMBER_H

#include "fuzzy/interval.h"

/* A trapezoid: its cuts at levels 0 and 1, with straight lines between. Triangles and intervals
 * are trapezoids too. */
typedef struct fuzzy_number {
    interval support, core;
} fuzzy_number;

/* The values whose membership is at least `alpha`. Cuts nest, and meet the core exactly. */
interval fuzzy_cut(const fuzzy_number *number, double alpha);

/* The one value that stands for the number: the middle of its core. */
double fuzzy_peak(const fuzzy_number *number);

#endif
