/* A greedy rule takes the link that widens the frontier least. It is tried from many first links
 * and with two ways to break ties, and the order with the narrowest frontiers wins. */
#include "ugf/flow_order.h"

#include <string.h>

#include "fuzzy/interval.h"

enum {
    MOST_STARTS = 48
};

/* ---- Dead ends ------------------------------------------------------------------------------- */

static bool is_open(const network *net, uint32_t arc)
{
    return arc % 2 == 0 || net->links[arc / 2].two_way;
}

/* Whether flow can go on from the head of `arc`; or, `upstream`, can come to it. */
static bool goes_on(const network *net, const bool *live, uint32_t arc, bool upstream)
{
    const uint32_t node = arc_head(net, arc);
    if (node == net->source || node == net->sink)
        return node == (upstream ? net->source : net->sink);
    for (size_t i = net->first_arc[node]; i < net->first_arc[node + 1]; i++) {
        const uint32_t next = net->arcs[i];
        if (next / 2 != arc / 2 && live[next / 2] && is_open(net, next ^ upstream))
            return true;
    }
    return false;
}

static bool may_carry(const network *net, const bool *live, uint32_t arc)
{
    return is_open(net, arc) && goes_on(net, live, arc, false) && goes_on(net, live, arc ^ 1, true);
}

/* Gives the number of links that are left. */
static size_t drop_dead_links(const network *net, const double *most, bool *live)
{
    for (size_t i = 0; i < net->link_count; i++)
        live[i] = !(most[i] <= 0) && net->links[i].from != net->links[i].to;
    for (size_t before = SIZE_MAX;;) {
        size_t count = 0;
        for (uint32_t i = 0; i < net->link_count; i++) {
            live[i] = live[i] && (may_carry(net, live, 2 * i) || may_carry(net, live, 2 * i + 1));
            count += live[i];
        }
        if (count == before)
            return count;
        before = count;
    }
}

/* ---- One try --------------------------------------------------------------------------------- */

typedef struct link_ordering {
    const network *net;
    bool finishes_nodes; /* A tie goes to the node with the fewest links left, not the oldest. */
    bool waiting[MOST_LINKS];
    uint16_t links_left[MOST_NODES];
    bool reached[MOST_NODES];
    size_t width;
    uint32_t frontier[WIDEST_FRONTIER + 2];
} link_ordering;

static bool is_terminal(const network *net, uint32_t node)
{
    return node == net->source || node == net->sink;
}

/* What taking one of its links adds to the frontier. */
static int growth(const link_ordering *a, uint32_t node)
{
    return is_terminal(a->net, node) ? 0 : !a->reached[node] - (a->links_left[node] == 1);
}

/* Where the frontier is empty, the first link from `start` on that waits. */
static uint32_t next_link(const link_ordering *a, size_t start, size_t *work)
{
    const network *net = a->net;
    size_t best = start;
    while (a->width == 0 && !a->waiting[best])
        best = (best + 1) % net->link_count;
    int least = INT32_MAX;
    for (size_t k = 0; k < a->width; k++) {
        const uint32_t node = a->frontier[k];
        for (size_t i = net->first_arc[node]; i < net->first_arc[node + 1]; i++, ++*work) {
            const int score =
                (growth(a, node) + growth(a, arc_head(net, net->arcs[i]))) * (MOST_LINKS + 1) +
                (a->finishes_nodes ? a->links_left[node] : 0);
            if (a->waiting[net->arcs[i] / 2] && score < least) {
                least = score;
                best = net->arcs[i] / 2;
            }
        }
    }
    return (uint32_t)best;
}

static flow_step take_link(link_ordering *a, uint32_t link)
{
    flow_step step = {.link = link, .before = (uint32_t)a->width};
    const uint32_t ends[] = {a->net->links[link].from, a->net->links[link].to};
    a->waiting[link] = false;
    for (size_t k = 0; k < 2; k++) {
        if (!a->reached[ends[k]] && !is_terminal(a->net, ends[k]))
            a->frontier[a->width++] = ends[k];
        a->reached[ends[k]] = true;
        a->links_left[ends[k]]--;
    }
    step.during = (uint32_t)a->width;
    memcpy(step.nodes, a->frontier, sizeof step.nodes);
    a->width = 0;
    for (uint32_t k = 0; k < step.during; k++)
        if (a->links_left[step.nodes[k]] > 0) {
            a->frontier[a->width++] = step.nodes[k];
            step.staying |= 1U << k;
        }
    return step;
}

/* Gives the cost of the order, or infinity once it reaches `bar` or is too wide. Each node more in
 * the frontier doubles the size of a state, and multiplies their number by about four. */
static double try_order(link_ordering a, size_t start, double bar, flow_order *out)
{
    double cost = 0;
    for (size_t i = 0; i < out->count; i++) {
        out->steps[i] = take_link(&a, next_link(&a, start, &out->work));
        cost += (double)(UINT64_C(1) << 3 * a.width);
        if (cost >= bar || a.width > WIDEST_FRONTIER)
            return WHOLE_LINE.high;
    }
    return cost;
}

fmss_status flow_order_find(const network *net, const double *most, arena *memory, flow_order *out,
                            fmss_error *error)
{
    link_ordering fresh = {.net = net};
    *out = (flow_order){.count = drop_dead_links(net, most, fresh.waiting)};
    ALLOCATE(out->steps, out->count, memory, error);
    for (uint32_t arc = 0; arc < 2 * net->link_count; arc++)
        fresh.links_left[arc_head(net, arc)] += fresh.waiting[arc / 2];

    const size_t starts = net->link_count < MOST_STARTS ? net->link_count : MOST_STARTS;
    double least = WHOLE_LINE.high;
    size_t best = 0;
    for (size_t k = 0; k < 2 * starts; k++) {
        fresh.finishes_nodes = k % 2;
        const double cost = try_order(fresh, k / 2 * net->link_count / starts, least, out);
        best = cost < least ? k : best;
        least = lesser(least, cost);
    }
    fresh.finishes_nodes = best % 2;
    if (isinf(try_order(fresh, best / 2 * net->link_count / starts, WHOLE_LINE.high, out)))
        out->steps = NULL;
    return FMSS_OK;
}
