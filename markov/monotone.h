/* What can be proved about how a chain's inputs move a weighted sum of its probabilities. */
#ifndef FMSS_MARKOV_MONOTONE_H
#define FMSS_MARKOV_MONOTONE_H

#include "markov/process.h"

/* As process_prove. */
fmss_status chain_prove(const process *source, const interval *box, const double *ranks,
                        arena *memory, process_proof *out, fmss_error *error);

#endif
