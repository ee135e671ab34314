/* A chain with constant rates at one time, or in the limit, by the cheapest way that suits it. */
#ifndef FMSS_MARKOV_DIRECT_H
#define FMSS_MARKOV_DIRECT_H

#include "markov/generator.h"

fmss_status direct_probabilities(const generator *q, double time, arena *scratch,
                                 double *probabilities, fmss_error *error);

/* `slopes` come zeroed. */
fmss_status direct_slopes(const generator *q, double time, const double *weights, arena *scratch,
                          double *slopes, fmss_error *error);

#endif
