/* Semi-Markov processes: chains in which some moves wait for a time that is drawn as their state is
 * entered. The first move of a state to come due is made, and the others are forgotten. */
#ifndef FMSS_MARKOV_RENEWAL_PROCESS_H
#define FMSS_MARKOV_RENEWAL_PROCESS_H

#include "markov/chain.h"

struct generator;

typedef struct drawn_moves {
    move_clock *clocks; /* For each transition. The process keeps them. */
    expr *arguments;    /* Two for each, which mean nothing unless it is drawn, */
    interval *ranges;   /* and the range of each of those over the supports. */
} drawn_moves;

/* As process_compile. */
fmss_status renewal_compile(expression_pool *pool, const expr *outputs, drawn_moves drawn,
                            arena *memory, process *out, fmss_error *error);

/* Whether a drawn move shares its state with another move. If none does, only the means of the
 * times count in the limit, which is that of the Markov chain of its law. */
bool renewal_has_race(const process *chain);

/* Refuses, with MESSAGE_NEEDS_SIMULATION, one that also ages or is maintained. So do its answers.
 */
fmss_status renewal_check(const process *chain, place where, fmss_error *error);

/* For a caller that asks for the limit alone: makes it that Markov chain, if it is one, with all
 * that can be proved of such. It keeps its `clocks`. */
fmss_status renewal_settle(process *chain, arena *memory, fmss_error *error);

/* Drops the moves out of the marked states of one unit's process, be they drawn or not. */
fmss_status process_stop_in(process *chain, const bool *marked, arena *memory, fmss_error *error);

/* Whether it is one, and has not been settled. */
static inline bool is_semi_markov(const process *chain)
{
    return chain->clocks != NULL && !process_is_chain(chain);
}

/* Changes the rates of its law's generator to how often each move is made at time number `when`,
 * over the probability of its state. */
fmss_status renewal_rates(process_solver *solver, const process *chain, const double *point,
                          size_t when, struct generator *q, fmss_error *error);

#endif
