#include "model/bind/network.h"

#include "base/suggest.h"
#include "expr/network.h"
#include "model/bind/domain.h"
#include "model/bind/formula.h"
#include "model/slots.h"

enum {
    MOST_DEAD_END_WARNINGS = 10
};

/* The links at one node. A two-way link counts as a way in and as a way out. */
typedef struct junction {
    size_t links, ways_in, ways_out;
    const formula *first; /* The capacity of one of them. */
} junction;

/* One network in the making. */
typedef struct network_draft {
    binder *in;
    const symbol *written;
    network_spec spec;
    junction *nodes;
} network_draft;

static void touch(junction *node, const formula *capacity, bool way_in, bool way_out)
{
    node->first = node->links++ == 0 ? capacity : node->first;
    node->ways_in += way_in;
    node->ways_out += way_out;
}

static fmss_status lay_links(network_draft *net)
{
    network_link *links = NULL;
    ALLOCATE(links, net->spec.link_count, net->in->memory, net->in->error);
    ALLOCATE(net->nodes, net->spec.node_count, net->in->memory, net->in->error);
    for (size_t i = 0; i < net->spec.link_count; i++) {
        const slot *held = slot_of(net->in->model, net->written, i);
        const bool two_way = held->target.role == ROLE_TWO_WAY_LINK;
        links[i] = (network_link){(uint32_t)held->target.state, (uint32_t)held->target.to, two_way};
        touch(&net->nodes[links[i].from], held->value, two_way, true);
        touch(&net->nodes[links[i].to], held->value, true, two_way);
    }
    net->spec.links = links;
    return FMSS_OK;
}

static fmss_status check_linked(const network_draft *net, size_t node)
{
    if (net->nodes[node].links > 0)
        return FMSS_OK;
    const symbol *written = net->written;
    suggestion nearest = {.typed = written->states.items[node]};
    for (size_t other = 0; other < net->spec.node_count; other++)
        if (net->nodes[other].links > 0)
            suggestion_offer(&nearest, written->states.items[other]);
    return REFUSE(net->in->error, model_place(net->in->model, written->terminals.items[node]),
                  "unknown %s: no link of network \"%s\" has the node \"%s\"%s",
                  node == NODE_SINK ? "sink" : "source", written->name, nearest.typed,
                  nearest.hint);
}

static fmss_status check_terminals(network_draft *net)
{
    uint32_t *sources = NULL;
    ALLOCATE(sources, net->spec.source_count, net->in->memory, net->in->error);
    for (size_t i = 0; i < net->spec.source_count; i++) {
        sources[i] = (uint32_t)(NODE_FIRST_SOURCE + i);
        TRY(check_linked(net, sources[i]));
    }
    net->spec.sources = sources;
    return check_linked(net, NODE_SINK);
}

/* NULL for a node through which something can flow. */
static const char *why_dead(const network_draft *net, size_t n)
{
    const junction *node = &net->nodes[n];
    const bool is_terminal = n < net->written->terminals.count;
    if (n != NODE_SINK && node->ways_out == 0)
        return "no link leads out of it";
    if ((n == NODE_SINK || !is_terminal) && node->ways_in == 0)
        return "no link leads into it";
    return !is_terminal && node->links == 1 ? "it has only one link" : NULL;
}

static fmss_status warn_of_dead_ends(const network_draft *net)
{
    size_t count = 0;
    for (size_t n = 0; n < net->spec.node_count && count < MOST_DEAD_END_WARNINGS; n++) {
        const char *why = why_dead(net, n);
        if (why == NULL)
            continue;
        count++;
        TRY(warn(net->in->notes, net->in->error, value_place(net->in, net->nodes[n].first),
                 "node \"%s\" of network \"%s\" is a dead end, as %s; is it misspelt?",
                 net->written->states.items[n], net->written->name, why));
    }
    return FMSS_OK;
}

static fmss_status refuse_without_path(const network_draft *net)
{
    const symbol *written = net->written;
    size_t dead = NODE_FIRST_SOURCE;
    while (dead < net->spec.node_count && why_dead(net, dead) == NULL)
        dead++;
    const char *hint = dead == net->spec.node_count
                           ? "check the directions of its links"
                           : arena_print(net->in->memory, "node \"%s\" is a dead end, as %s",
                                         written->states.items[dead], why_dead(net, dead));
    if (hint == NULL)
        return OUT_OF_MEMORY(net->in->error);
    return REFUSE(net->in->error, model_place(net->in->model, written->at),
                  "network \"%s\" has no path from \"%s\"%s to \"%s\"; %s", written->name,
                  written->states.items[NODE_FIRST_SOURCE],
                  net->spec.source_count > 1 ? " or another source" : "",
                  written->states.items[NODE_SINK], hint);
}

static fmss_status bind_capacity(binder *in, const formula *value, expr *out)
{
    lapse found;
    TRY(bind_finite(in, value, out));
    TRY(check_sign(in, *out, false, &found));
    if (!found.exists)
        return FMSS_OK;
    return REFUSE(in->error, value_place(in, value),
                  "the capacity of %s can be negative; narrow its values, or write max(0, ...)",
                  formula_name(value));
}

fmss_status bind_network(binder *in, size_t owner)
{
    const symbol *written = &in->model->symbols.items[owner];
    const network_spec spec = {.node_count = written->states.count,
                               .link_count = written->slots.count,
                               .source_count = written->terminals.count - 1,
                               .sink = NODE_SINK,
                               .where = model_place(in->model, written->at)};
    network_draft net = {.in = in, .written = written, .spec = spec};
    const network *shape = NULL;
    TRY(lay_links(&net));
    TRY(check_terminals(&net));
    TRY(network_build(&net.spec, in->memory, &shape, in->error));
    if (!network_has_path(shape))
        return refuse_without_path(&net);
    TRY(warn_of_dead_ends(&net));

    expr *capacities = NULL;
    ALLOCATE(capacities, net.spec.link_count, in->memory, in->error);
    for (size_t i = 0; i < net.spec.link_count; i++)
        TRY(bind_capacity(in, slot_of(in->model, written, i)->value, &capacities[i]));
    TRY(bind_as(in, owner, expression_flow(in->pool, shape, capacities), NO_RISK));
    return expression_status(in->pool, spec.where, in->error);
}
