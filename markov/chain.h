/* A component's states, and the law of their probabilities. */
#ifndef FMSS_MARKOV_CHAIN_H
#define FMSS_MARKOV_CHAIN_H

#include "fuzzy/tape.h"

typedef struct transition {
    size_t from, to;
} transition;

/* A continuous-time Markov chain whose rates and initial probabilities depend on unknowns. One
 * with no transitions keeps its initial probabilities for ever. */
typedef struct chain {
    const char *name; /* For messages. */
    size_t state_count, transition_count;
    const transition *transitions; /* Between different states; no pair stands twice. */
    tape law; /* Outputs: each transition's rate, then each state's initial probability. */
} chain;

#endif
