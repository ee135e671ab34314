/* An imprecise chain with constant rates in the long run, by policy iteration. */
#ifndef FMSS_MARKOV_IMPRECISE_POLICY_H
#define FMSS_MARKOV_IMPRECISE_POLICY_H

#include "markov/imprecise/chain.h"

/* Takes a column from what each state is worth in the limit, to what it is worth at the start. It
 * has no bounds unless at the least rates, every state that can be reached leads to one state, or
 * to some state that is never left. */
fmss_status policy_limit(imprecise_chain *c, const sloped_matrix *values, bool *bounded);

typedef enum life_finding {
    LIFE_UNKNOWN,  /* Some state that can be reached never leads to a failure. */
    LIFE_AT_LEAST, /* That is so at the least rates. Only the low end of each range holds. */
    LIFE_BOUNDED
} life_finding;

/* Fills a column with each state's mean time until the chain fails. */
fmss_status policy_life(imprecise_chain *c, const sloped_matrix *values, life_finding *found);

#endif
