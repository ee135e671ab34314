/* The least and greatest values of objectives over the box, at each time and level. Each function
 * covers the study's first `level_count` levels. */
#ifndef FMSS_ANALYSIS_BOUNDS_BOUNDS_H
#define FMSS_ANALYSIS_BOUNDS_BOUNDS_H

#include "analysis/study.h"

/* Of `count` probabilities that are the same polynomials at every level. */
fmss_status bound_probabilities(study *s, size_t count, const objective *goals, size_t level_count,
                                grid *out);

/* Of each of a gauge's numbers. */
fmss_status bound_gauge(study *s, reward measured, size_t level_count, grid *out);

/* Of the mean over [0, t] of a gauge of one number, in a model that uses no subsystem. At time 0
 * and in the limit, that is its value. */
fmss_status bound_gauge_over_time(study *s, reward measured, size_t level_count, grid *out);

/* One bound. Its time is number `when` of the worker's chain solver. */
typedef struct bound_place {
    size_t time, when, level;
    side end;
} bound_place;

/* Hears where the rates and probabilities stand at each bound: in the worker's point, unless
 * `found` is false. That happens only with a pilot of no draws, where monotonicity is not proved.
 */
typedef struct point_reader {
    fmss_status (*read)(worker *w, void *context, bound_place at, bool found);
    void *context;
    draws pilot;
} point_reader;

/* For a gauge of one number, or of any with a pilot of no draws. */
fmss_status bound_points(study *s, reward measured, size_t level_count, const point_reader *reader);

#endif
