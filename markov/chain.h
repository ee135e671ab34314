/* The processes that are continuous-time Markov chains, whose rates and initial probabilities
 * depend on unknowns. One with no transitions is a fixed law. */
#ifndef FMSS_MARKOV_CHAIN_H
#define FMSS_MARKOV_CHAIN_H

#include "markov/law.h"

/* Fills the kind, the laws and `ages` of a chain that has its counts and its maintenance. `outputs`
 * are as the law's; a rate may hold the clocks. */
fmss_status process_compile(const expression_pool *pool, const expr *outputs, arena *memory,
                            process *chain, fmss_error *error);

/* The same for one whose `law` is compiled, and still has the clocks among its inputs. */
fmss_status process_from_law(arena *memory, process *chain, fmss_error *error);

#endif
