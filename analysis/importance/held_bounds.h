/* Safe ends for the Birnbaum measure of every part. It is the measure with a unit held in its best
 * state less that with it in its worst, so the bounds of those two enclose it. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_HELD_BOUNDS_H
#define FMSS_ANALYSIS_IMPORTANCE_HELD_BOUNDS_H

#include "analysis/importance/held_measure.h"

/* For each part, what the structure alone allows it, at any time and point. */
fmss_status birnbaum_limits(const importance_study *asked, interval **out);

/* Encloses the measure within `limits`, from the bounds of the two held ones. */
interval held_difference(interval best, interval worst, interval limits);

/* Narrows an interval for each of the first `count` parts, over a box and at the workspace's one
 * time. `pairs` is NULL where a backward pass serves. Bounds that take a search are left out unless
 * the model is small. */
fmss_status birnbaum_narrow(const importance_study *asked, const held_pair *pairs, scope over,
                            bool is_small, size_t count, interval *safe);

#endif
