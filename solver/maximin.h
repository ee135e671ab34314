/* The point of the unit cube at which the least of some linear functions is greatest. */
#ifndef FMSS_SOLVER_MAXIMIN_H
#define FMSS_SOLVER_MAXIMIN_H

#include "base/arena.h"

/* Each of the `count` rows, of which there is at least one, has `dimension` slopes and then its
 * value at the origin. Fills `point`, and sets `*most` to a number that the least row passes
 * nowhere. That holds to rounding however the pivots went. */
fmss_status maximin(size_t count, size_t dimension, const double *rows, arena *scratch,
                    double *point, double *most, fmss_error *error);

#endif
