/* A joint chain as a process that has transitions, for the flows between its classes.
 *
 * The classes are split until all states of one leave it alike: at the same rates, for the same
 * other classes. The flow along a transition is then the probability of its source times its rate,
 * as in any chain. But the probabilities are those of the joint chain, not of these transitions. */
#ifndef FMSS_MARKOV_FLOW_PROCESS_H
#define FMSS_MARKOV_FLOW_PROCESS_H

#include "markov/explore.h"

typedef struct split_chain {
    /* The first of its classes have the numbers of those that they were split from. Its fatal moves
     * are dropped, and it has no values. */
    explored_chain chain;
    const uint32_t *origins; /* For each, the class that it was split from. */

    /* Each leads to one of those first ones; or for a fatal move, to one after the last. */
    size_t transition_count;
    const transition *transitions;
    const expr *rates;
} split_chain;

/* The rates go into the net's pool. Too many get MESSAGE_NEEDS_SIMULATION. With `only_falls`, the
 * chain has one output, and the moves that never lower it are left out. */
fmss_status split_by_flows(const event_net *net, const explored_chain *chain, bool only_falls,
                           monitor *watch, arena *memory, split_chain *out, fmss_error *error);

/* `inner`, which is copied, gives the probabilities of the split classes and of any after them. Its
 * law has every input of the chain's. */
fmss_status flow_process_make(const event_net *net, const split_chain *split, const process *inner,
                              arena *memory, process *out, fmss_error *error);

#endif
