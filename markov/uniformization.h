/* A chain with constant rates at a finite time, followed jump by jump with no matrix.
 * O(transitions * fastest * time). */
#ifndef FMSS_MARKOV_UNIFORMIZATION_H
#define FMSS_MARKOV_UNIFORMIZATION_H

#include "markov/generator.h"

/* Whether this is cheaper than the matrix exponential, in a modest amount of memory. */
bool uniformization_pays(const generator *q, double time);

/* Nothing cancels, so each is accurate relative to its own size. Adds the mean time spent in each
 * state to `sojourns`, unless that is NULL. `probabilities` may be the initial ones. */
fmss_status uniformization_probabilities(const generator *q, double time, arena *scratch,
                                         double *probabilities, double *sojourns,
                                         fmss_error *error);

fmss_status uniformization_slopes(const generator *q, double time, const double *weights,
                                  arena *scratch, double *slopes, fmss_error *error);

/* Whether each probability is proved to reach its `limit` long before `time`, and with `weights`
 * each slope too. It spends a fraction of the work of a solve. */
fmss_status uniformization_settles(const generator *q, double time, const double *limit,
                                   const double *weights, arena *scratch, bool *settles,
                                   fmss_error *error);

#endif
