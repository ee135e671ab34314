/* A timed imprecise chain with too many states for its matrices, followed step by step. */
#ifndef FMSS_MARKOV_IMPRECISE_STEPWISE_H
#define FMSS_MARKOV_IMPRECISE_STEPWISE_H

#include "markov/imprecise/chain.h"

/* Takes a column from what each state is worth at a finite time, to what it is worth at the start.
 * It has no bounds where a rate has none, or the work would be too much. */
fmss_status stepwise_pull_back(imprecise_chain *c, double time, const sloped_matrix *values,
                               bool *bounded);

#endif
