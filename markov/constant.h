/* A chain with constant rates and no killing, at one time or in the limit, by the cheapest way that
 * suits it. */
#ifndef FMSS_MARKOV_CONSTANT_H
#define FMSS_MARKOV_CONSTANT_H

#include "markov/generator.h"

fmss_status constant_probabilities(const generator *q, double time, arena *scratch,
                                   double *probabilities, fmss_error *error);

fmss_status constant_slopes(const generator *q, double time, const double *weights, arena *scratch,
                            double *slopes, fmss_error *error);

#endif
