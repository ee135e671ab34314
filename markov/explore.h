/* The joint chain of a net: the markings that it can reach and stay in, with like trains lumped. */
#ifndef FMSS_MARKOV_EXPLORE_H
#define FMSS_MARKOV_EXPLORE_H

#include "markov/joint_space.h"
#include "markov/net.h"

enum {
    MOST_JOINT_STATES = 5200000
};

typedef struct exploration {
    const event_net *net;

    /* Over stocks and unknowns. States in which all are the same are of one *class*. */
    size_t output_count;
    const expr *outputs;

    /* NULL, or it says once for each class, from its outputs, whether its states belong to the
     * space. A move to any other is fatal, and nothing beyond it is explored. */
    fmss_status (*admits)(void *context, const expr *values, bool *admitted);
    void *context;

    size_t most_states; /* More than MOST_JOINT_STATES count as that many. */
    monitor *watch;
} exploration;

typedef struct explored_chain {
    joint_space space;
    size_t class_count;
    const uint32_t *classes; /* For each state. */
    const expr *values;      /* For each class, each output, over unknowns and in the net's pool. */
} explored_chain;

/* The states are numbered breadth first from the start.
 *
 * Refuses starts that never settle, and a rate that is negative or not finite in some state. With
 * MESSAGE_NEEDS_SIMULATION it refuses a net that has no such chain, and soon one that has too many
 * states. */
fmss_status net_explore(const exploration *request, arena *memory, explored_chain *out,
                        fmss_error *error);

#endif
