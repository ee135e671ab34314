/* Flow networks: which links join which nodes, and the most that can flow through them. */
#ifndef FMSS_EXPR_NETWORK_H
#define FMSS_EXPR_NETWORK_H

#include <stdint.h>

#include "base/arena.h"

enum {
    MOST_LINKS = 1000,
    MOST_NODES = 1000
};

/* A two-way link carries up to its capacity in either direction. */
typedef struct network_link {
    uint32_t from, to;
    bool two_way;
} network_link;

/* A network as its author gives it, within the limits above. Nodes are numbered from 0. The sink
 * is none of the sources, and a source supplies whatever its links can carry. */
typedef struct network_spec {
    size_t node_count, link_count, source_count;
    const network_link *links;
    const uint32_t *sources;
    uint32_t sink;
    place where; /* Blamed if it is too large. */
} network_spec;

/* Every source of the spec has become the node `source`. The links keep their order. */
typedef struct network {
    size_t node_count, link_count;
    const network_link *links;
    uint32_t source, sink;
    place where;

    /* Arc 2 * i runs along link i, and arc 2 * i + 1 against it. Those that leave node n are
     * arcs[first_arc[n]] up to arcs[first_arc[n + 1]]. */
    const uint32_t *first_arc, *arcs;
} network;

static inline uint32_t arc_head(const network *net, uint32_t arc)
{
    return arc % 2 == 0 ? net->links[arc / 2].to : net->links[arc / 2].from;
}

/* The network keeps nothing of the spec. expression_flow makes an expression of it. */
fmss_status network_build(const network_spec *spec, arena *memory, const network **out,
                          fmss_error *error);

/* Whether links lead from a source to the sink. */
bool network_has_path(const network *net);

/* The maximum flow, where link i has capacity[i * stride]. A capacity below 0 carries nothing, and
 * one that is NaN makes the flow NaN. `in_cut`, unless NULL, gets 1 for each link of one minimum
 * cut and 0 for the rest. */
double network_flow(const network *net, const double *capacity, size_t stride, double *in_cut);

#endif
