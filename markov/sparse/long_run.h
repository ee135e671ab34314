/* The limit of a large chain from its start, with a proved error. Any set of states has its
 * probability to a share of 1e-9, or LOOSEST_BALANCE in a very stiff chain, and to `negligible`
 * beyond that. The greater that is, the fewer states need be solved.
 *
 * The chain needs `first_into`, `exits`, and a killing of zeros. Its rates change for a while. With
 * MESSAGE_NEEDS_SIMULATION, each refuses a chain that it cannot settle. */
#ifndef FMSS_MARKOV_SPARSE_LONG_RUN_H
#define FMSS_MARKOV_SPARSE_LONG_RUN_H

#include "markov/generator.h"

enum {
    FEWEST_TO_PRUNE = 20000 /* A chain with fewer states is solved whole. */
};

/* Sets `*negligible` to 0 if it solved the whole chain. */
fmss_status long_run_probabilities(generator *q, double *negligible, arena *scratch,
                                   double *probabilities, fmss_error *error);

/* The slopes have no proof. That of a rate of 0 which would open a closed class is left finite. */
fmss_status long_run_slopes(generator *q, double negligible, const double *weights, arena *scratch,
                            double *slopes, fmss_error *error);

#endif
