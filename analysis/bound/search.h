/* NLopt's search of a face, held to its parts' unit sums. */
#ifndef FMSS_ANALYSIS_BOUND_SEARCH_H
#define FMSS_ANALYSIS_BOUND_SEARCH_H

#include "analysis/bound/face.h"

/* Leaves the best point in the face's. Resets the workspace's scratch. */
fmss_status face_search(const face *free, size_t when, size_t which, double *value);

/* About how many evaluations that is worth, gradients counted. */
double face_search_evaluations(size_t axis_count);

#endif
