/* The steady state of a reversible chain, from a few of its states.
 *
 * Within a connected set of states, the balance of each pair of transitions gives the probabilities
 * but for a factor: the chance of the set. A product form gives that without listing the rest. */
#ifndef FMSS_MARKOV_TRUNCATION_H
#define FMSS_MARKOV_TRUNCATION_H

#include "markov/explore.h"

/* `kept` was explored from one state, and each of its transitions has a way back at a positive
 * rate. `whole` has two states, of which the second is all that was kept, and refuses the times
 * that it cannot answer. The result has the classes of `kept`, and a last state for all the rest.
 * It copies both, but not their arrays. */
fmss_status truncation_make(const explored_chain *kept, const process *whole,
                            const fuzzy_number *numbers, arena *memory, process *out,
                            fmss_error *error);

#endif
