/* A proof that a large chain soon comes back from anywhere, at the cost of a few sweeps. */
#ifndef FMSS_MARKOV_SPARSE_DRIFT_H
#define FMSS_MARKOV_SPARSE_DRIFT_H

#include "markov/generator.h"

/* Gives each state no less than its mean time to reach the root, or NULL if it finds no proof.
 * `order` has all states, as generator_upstream lists them from the root. */
fmss_status drift_bound_returns(const generator *q, const uint32_t *order, arena *memory,
                                double **returns, fmss_error *error);

#endif
