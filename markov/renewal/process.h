/* Semi-Markov processes: chains in which some moves wait for a time that is drawn as their state is
 * entered. The first move of a state to come due is made, and the others are forgotten. */
#ifndef FMSS_MARKOV_RENEWAL_PROCESS_H
#define FMSS_MARKOV_RENEWAL_PROCESS_H

#include "markov/chain.h"

typedef struct drawn_moves {
    move_clock *clocks; /* For each transition. The process keeps them. */
    expr *arguments;    /* Two for each, which mean nothing unless it is drawn. */
} drawn_moves;

/* As process_compile. Where the process has no exact route, as when it also ages or is maintained,
 * it refuses with MESSAGE_NEEDS_SIMULATION. */
fmss_status renewal_compile(expression_pool *pool, const expr *outputs, drawn_moves drawn,
                            arena *memory, process *out, fmss_error *error);

/* Whether a drawn move shares its state with another move. If none does, only the means of the
 * times count in the limit, which is that of the Markov chain of its law. */
bool renewal_has_race(const process *source);

#endif
