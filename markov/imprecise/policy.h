/* An imprecise chain with constant rates in the long run, by policy iteration. */
#ifndef FMSS_MARKOV_IMPRECISE_POLICY_H
#define FMSS_MARKOV_IMPRECISE_POLICY_H

#include "markov/imprecise/chain.h"

/* Takes a column from what each state is worth in the limit, to what it is worth at the start. It
 * has no bounds unless at the least rates, every state that can be reached leads to one state, or
 * to some state that is never left. */
fmss_status policy_limit(imprecise_chain *c, const sloped_matrix *values, bool *bounded);

/* Fills a column with each state's mean time until the chain fails. It has no bounds unless at the
 * least rates, every state that can be reached leads there. */
fmss_status policy_life(imprecise_chain *c, const sloped_matrix *values, bool *bounded);

#endif
