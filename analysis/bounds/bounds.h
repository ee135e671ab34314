/* The least and greatest values of objectives over the box, at each time and level. */
#ifndef FMSS_ANALYSIS_BOUNDS_BOUNDS_H
#define FMSS_ANALYSIS_BOUNDS_BOUNDS_H

#include "analysis/study.h"
#include "ugf/circuit.h"

/* Of `count` probabilities that are the same polynomials at every level, over the study's first
 * `level_count` levels. */
fmss_status bound_probabilities(study *s, size_t count, const objective *goals, size_t level_count,
                                grid *out);

/* Of the expected value of an expression, at the query's levels. */
fmss_status bound_expectation(study *s, expr root, grid *out);

#endif
