/* NLopt's search of a face, held to its parts' unit sums. */
#ifndef FMSS_ANALYSIS_BOUND_SEARCH_H
#define FMSS_ANALYSIS_BOUND_SEARCH_H

#include "analysis/bound/face.h"

/* Each of these resets the workspace's scratch. The first two start from the face's point, and
 * leave the best point there: one from many more starts, and the other by going downhill. */
fmss_status face_search(const face *free, size_t when, size_t which, double *value);
fmss_status face_descend(const face *free, size_t when, size_t which, double *value);

/* Moves a value for each axis to a point of their `box` that meets the unit sums, if it finds one.
 */
fmss_status face_meet_sums(const face *free, const interval *box, double *x, bool *met);

/* By how much a part's probabilities pass their unit sum at the face's point, and the slope of that
 * by each axis over the face's box. */
fmss_status face_enclose_sum(const face *free, const face_part *part, double *miss,
                             interval *slopes);

/* About how many evaluations that is worth, gradients counted. */
double face_search_evaluations(size_t axis_count);

#endif
