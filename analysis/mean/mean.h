/* The level `mean`: each bound integrated over all levels. */
#ifndef FMSS_ANALYSIS_MEAN_MEAN_H
#define FMSS_ANALYSIS_MEAN_MEAN_H

#include "analysis/study.h"

/* Whether the query wants the mean, the gauge has thresholds, and all probabilities are crisp. */
bool crossings_suit(const study *s, reward measured);

/* Fills in the mean of a grid that has the levels of tenths() too, whose statuses it inherits. Sets
 * `*done` unless the joint states are too many. */
fmss_status mean_by_crossings(study *s, reward measured, const grid *table, bool *done);

/* For any assignment: mends the mean in its rows, which are the study's last from `first_row` on,
 * by solving it at as many levels as the integral needs. */
fmss_status mean_by_quadrature(study *s, assignment wanted, size_t first_row);

#endif
