/* The limit that a chain settles to from its initial probabilities, whatever its closed classes. */
#ifndef FMSS_MARKOV_LIMIT_H
#define FMSS_MARKOV_LIMIT_H

#include "markov/generator.h"

/* By an elimination that never subtracts, so each is accurate relative to its own size. */
fmss_status limit_probabilities(const generator *q, arena *scratch, double *probabilities,
                                fmss_error *error);

/* Where raising a rate from zero would make the limit jump, its slope is steep, and has the sign
 * of the jump. */
fmss_status limit_slopes(const generator *q, const double *weights, arena *scratch, double *slopes,
                         fmss_error *error);

#endif
