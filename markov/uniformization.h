/* A large chain at a finite time, followed jump by jump with no matrix.
 * O(transitions * fastest * time). */
#ifndef FMSS_MARKOV_UNIFORMIZATION_H
#define FMSS_MARKOV_UNIFORMIZATION_H

#include "markov/generator.h"

/* Fills a zeroed array with the Poisson chances of 0 to `most`, which is well past the mean. */
void poisson_chances(double mean, size_t most, double *chance);

/* Whether this is cheaper than the matrix exponential, in a modest amount of memory. */
bool uniformization_pays(const generator *q, double time, bool for_slopes);

/* Nothing cancels, so each is accurate relative to its own size. */
fmss_status uniformization_probabilities(const generator *q, double time, arena *scratch,
                                         double *probabilities, fmss_error *error);

fmss_status uniformization_slopes(const generator *q, double time, const double *weights,
                                  arena *scratch, double *slopes, fmss_error *error);

#endif
