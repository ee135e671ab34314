/* The order in which a network's links are taken. The frontier is the nodes, other than the source
 * and the sink, that have both links already taken and links still to come. */
#ifndef FMSS_UGF_FLOW_ORDER_H
#define FMSS_UGF_FLOW_ORDER_H

#include "expr/network.h"

enum {
    WIDEST_FRONTIER = 12
};

/* Taking one link. Its ends first join the frontier, and then leave it if it is their last. */
typedef struct flow_step {
    uint32_t link;
    uint32_t before, during;             /* How many nodes the frontier has. */
    uint32_t nodes[WIDEST_FRONTIER + 2]; /* Those that join come last. */
    uint32_t staying;                    /* A bit for each node that does not leave. */
} flow_step;

typedef struct flow_order {
    size_t count;
    flow_step *steps; /* NULL if no order was found within WIDEST_FRONTIER. */
    size_t work;      /* About the number of links that the search looked at. */
} flow_order;

/* Seeks an order with a narrow frontier. It leaves out links that can carry nothing: those whose
 * `most` is not above 0, and dead ends. */
fmss_status flow_order_find(const network *net, const double *most, arena *memory, flow_order *out,
                            fmss_error *error);

#endif
