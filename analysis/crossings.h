/* The mean over the levels where all probabilities are crisp: each joint state counts with the
 * level at which it crosses a threshold. */
#ifndef FMSS_ANALYSIS_CROSSINGS_H
#define FMSS_ANALYSIS_CROSSINGS_H

#include "analysis/study.h"

/* Fills in the mean of a grid that has the levels of tenths() too, whose caveats it inherits. Sets
 * `*done` unless the joint states are too many. */
fmss_status mean_by_crossings(study *s, const system_reward *earnings, const grid *table,
                              bool *done);

#endif
