/* The level `mean`: each bound integrated over all levels. */
#ifndef FMSS_ANALYSIS_LEVEL_MEAN_H
#define FMSS_ANALYSIS_LEVEL_MEAN_H

#include "analysis/study.h"

/* Whether the query wants the mean and all probabilities are crisp. Each joint state can then count
 * with the level at which it crosses a threshold. */
static inline bool crossings_suit(const study *s)
{
    return query_wants_mean(s->query) && !has_fuzzy_laws(&s->system);
}

/* Fills in the mean of a grid that has the levels of tenths() too, whose caveats it inherits. Sets
 * `*done` unless the joint states are too many. */
fmss_status mean_by_crossings(study *s, const system_reward *earnings, const grid *table,
                              bool *done);

/* Mends the mean in an answer, by solving it at as many levels as the integral needs. Each time
 * and argument is integrated on its own, so that no row depends on which others are asked for. */
fmss_status mean_by_quadrature(study *s, assignment wanted, study_solver solve,
                               const answer *found);

#endif
