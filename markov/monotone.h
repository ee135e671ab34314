/* What can be proved about how a chain's inputs move a weighted sum of its probabilities. */
#ifndef FMSS_MARKOV_MONOTONE_H
#define FMSS_MARKOV_MONOTONE_H

#include "markov/chain.h"

/* When the sum is monotone in an input, for any weights and wherever the others are held. */
typedef enum endwise {
    ENDWISE_NEVER,
    ENDWISE_IN_THE_LIMIT,
    ENDWISE_ALWAYS
} endwise;

typedef struct input_effect {
    bool moves_rates, moves_initial;
    trend on_sum; /* At every time. It takes the initial probabilities to sum to one. */
    endwise ends;
} input_effect;

typedef struct process_proof {
    const input_effect *inputs;
    const size_t *order; /* The states by rising rank; NULL without ranks. */

    /* A start further along `order` never gives a lower sum, at any time or point of the box. */
    bool monotone;
} process_proof;

/* Holds over `box`, which has the law's inputs, for all weights that rise with the states'
 * `ranks`. Those may be NULL. */
fmss_status process_prove(const process *source, const interval *box, const double *ranks,
                          arena *memory, process_proof *out, fmss_error *error);

#endif
