/* Where a function that never rises drops below a threshold. It may have jumps and flat parts. */
#ifndef FMSS_SOLVER_CROSSING_H
#define FMSS_SOLVER_CROSSING_H

#include "base/error.h"

typedef struct probe {
    double x, value;
} probe;

typedef fmss_status (*falling_function)(void *context, double x, double *value, fmss_error *error);

/* The crossing, to within `tolerance`, between a point that reaches the threshold and a later one
 * that does not. */
fmss_status find_crossing(falling_function f, void *context, double threshold, probe reaches,
                          probe misses, double tolerance, double *out, fmss_error *error);

#endif
