/* The maximum flow is found by augmenting along shortest paths. Each one leaves an arc with exactly
 * no room, so their number is bounded in floating point too. */
#include "expr/network.h"

#include "fuzzy/interval.h"

static fmss_status list_arcs(network *net, arena *memory, fmss_error *error)
{
    uint32_t *first = NULL;
    uint32_t *arcs = NULL;
    ALLOCATE(first, net->node_count + 1, memory, error);
    ALLOCATE(arcs, 2 * net->link_count, memory, error);
    for (uint32_t arc = 0; arc < 2 * net->link_count; arc++)
        first[arc_head(net, arc ^ 1)]++;
    for (size_t node = 0; node < net->node_count; node++)
        first[node + 1] += first[node];
    for (uint32_t arc = (uint32_t)(2 * net->link_count); arc-- > 0;)
        arcs[--first[arc_head(net, arc ^ 1)]] = arc;
    net->first_arc = first;
    net->arcs = arcs;
    return FMSS_OK;
}

static uint32_t merged_node(const network_spec *spec, uint32_t node)
{
    for (size_t i = 0; i < spec->source_count; i++)
        if (spec->sources[i] == node)
            return spec->sources[0];
    return node;
}

fmss_status network_build(const network_spec *spec, arena *memory, const network **out,
                          fmss_error *error)
{
    if (spec->link_count > MOST_LINKS || spec->node_count > MOST_NODES)
        return REFUSE(error, spec->where, "a network may have %d links and %d nodes at most",
                      MOST_LINKS, MOST_NODES);
    if (spec->source_count == 0 || merged_node(spec, spec->sink) == spec->sources[0])
        return REFUSE(error, spec->where, "a network needs a source, and a sink that is no source");
    network *net = NULL;
    network_link *links = NULL;
    ALLOCATE(net, 1, memory, error);
    ALLOCATE(links, spec->link_count, memory, error);
    for (size_t i = 0; i < spec->link_count; i++)
        links[i] = (network_link){merged_node(spec, spec->links[i].from),
                                  merged_node(spec, spec->links[i].to), spec->links[i].two_way};
    *net = (network){.node_count = spec->node_count,
                     .link_count = spec->link_count,
                     .links = links,
                     .source = spec->sources[0],
                     .sink = spec->sink,
                     .where = spec->where};
    *out = net;
    return list_arcs(net, memory, error);
}

static const uint32_t UNREACHED = UINT32_MAX;

typedef struct residual {
    double room[2 * MOST_LINKS];     /* What each arc can still take. */
    uint32_t reached_by[MOST_NODES]; /* The last arc of a shortest path with room. */
} residual;

/* Where it finds no path, the nodes that it has reached are one side of a minimum cut. */
static bool find_path(const network *net, residual *left)
{
    uint32_t queue[MOST_NODES];
    for (size_t node = 0; node < net->node_count; node++)
        left->reached_by[node] = UNREACHED;
    left->reached_by[net->source] = 0;
    queue[0] = net->source;
    for (size_t next = 0, count = 1; next < count; next++)
        for (size_t i = net->first_arc[queue[next]]; i < net->first_arc[queue[next] + 1]; i++) {
            const uint32_t arc = net->arcs[i];
            const uint32_t head = arc_head(net, arc);
            if (left->room[arc] <= 0 || left->reached_by[head] != UNREACHED)
                continue;
            left->reached_by[head] = arc;
            if (head == net->sink)
                return true;
            queue[count++] = head;
        }
    return false;
}

/* False if the path has no limit. */
static bool augment(const network *net, residual *left)
{
    const uint32_t *by = left->reached_by;
    double most = WHOLE_LINE.high;
    for (uint32_t node = net->sink; node != net->source; node = arc_head(net, by[node] ^ 1))
        most = lesser(most, left->room[by[node]]);
    if (isinf(most))
        return false;
    for (uint32_t node = net->sink; node != net->source; node = arc_head(net, by[node] ^ 1)) {
        left->room[by[node]] -= most;
        left->room[by[node] ^ 1] += most;
    }
    return true;
}

static void set_room(const network *net, size_t link, double capacity, residual *left)
{
    left->room[2 * link] = capacity;
    left->room[2 * link + 1] = net->links[link].two_way ? capacity : 0;
}

bool network_has_path(const network *net)
{
    residual left;
    for (size_t i = 0; i < net->link_count; i++)
        set_room(net, i, 1, &left);
    return find_path(net, &left);
}

static bool is_cut(network_link link, const residual *left)
{
    const bool tail = left->reached_by[link.from] != UNREACHED;
    const bool head = left->reached_by[link.to] != UNREACHED;
    return tail != head && (tail || link.two_way);
}

double network_flow(const network *net, const double *capacity, size_t stride, double *in_cut)
{
    residual left;
    for (size_t i = 0; i < net->link_count; i++) {
        if (isnan(capacity[i * stride]))
            return NAN;
        set_room(net, i, greater(0, capacity[i * stride]), &left);
    }
    while (find_path(net, &left))
        if (!augment(net, &left))
            return WHOLE_LINE.high;

    /* The cut's own capacities carry none of the paths' rounding. */
    double flow = 0;
    for (size_t i = 0; i < net->link_count; i++) {
        const bool counts = is_cut(net->links[i], &left) && capacity[i * stride] >= 0;
        flow += counts ? capacity[i * stride] : 0;
        if (in_cut != NULL)
            in_cut[i] = counts;
    }
    return flow;
}
