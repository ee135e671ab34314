#include "model/builder/network.h"

#include "base/host.h"
#include "expr/network.h"
#include "model/slots.h"
#include "model/symbols.h"

static fmss_status find_or_add_node(fmss_model *model, size_t owner, const char *name, position at,
                                    size_t *found, fmss_error *error)
{
    const symbol *net = &model->symbols.items[owner];
    *found = model_find_state(model, owner, name);
    if (*found != NOT_FOUND)
        return FMSS_OK;
    if (net->states.count == MOST_NODES)
        return REFUSE(error, model_place(model, at), "network \"%s\" is past the limit of %d nodes",
                      net->name, MOST_NODES);
    *found = net->states.count;
    return model_declare_state(model, owner, name, at, error);
}

fmss_status build_terminal(fmss_model *model, size_t owner, const char *name, position at,
                           fmss_error *error)
{
    symbol *net = &model->symbols.items[owner];
    size_t node = 0;
    if (!LIST_RESERVE(net->terminals, 1, &model->memory))
        return OUT_OF_MEMORY(error);
    TRY(find_or_add_node(model, owner, name, at, &node, error));
    if (node < net->terminals.count)
        return REFUSE(error, model_place(model, at), "\"%s\" is %s of network \"%s\"", name,
                      node == NODE_SINK ? "both a source and the sink" : "twice a source",
                      net->name);
    net->terminals.items[net->terminals.count++] = at;
    return FMSS_OK;
}

static fmss_status add_link(fmss_model *model, size_t owner, route way, position at,
                            const source *capacity, fmss_error *error)
{
    const symbol *net = &model->symbols.items[owner];
    const place where = model_place(model, at);
    target which = {.role = way.two_way ? ROLE_TWO_WAY_LINK : ROLE_LINK, .owner = owner};
    if (net->slots.count == MOST_LINKS)
        return REFUSE(error, where, "network \"%s\" is past the limit of %d links", net->name,
                      MOST_LINKS);
    TRY(find_or_add_node(model, owner, way.from, at, &which.state, error));
    TRY(find_or_add_node(model, owner, way.to, at, &which.to, error));
    if (which.state == which.to)
        return REFUSE(error, where,
                      "network \"%s\" has a link from \"%s\" to itself; a link leads to another "
                      "node",
                      net->name, way.from);
    const formula *twin = model_value(model, model_link_as_written(model, which));
    if (twin != NULL)
        return REFUSE(error, where,
                      "duplicate link: %s is already given; write links side by side as one, with "
                      "the capacity parallel(a, b)",
                      formula_name(twin));
    return model_add_value(model, which, at, capacity, error);
}

fmss_status build_link(fmss_model *model, size_t owner, route way, position at,
                       const source *capacity, fmss_error *error)
{
    const size_t node_count = model->symbols.items[owner].states.count;
    const fmss_status status = add_link(model, owner, way, at, capacity, error);
    if (status != FMSS_OK)
        model->symbols.items[owner].states.count = node_count;
    return status;
}

fmss_status fmss_model_add_network(fmss_model *model, const char *name, size_t source_count,
                                   const char *const *sources, const char *sink, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(name, error);
    REQUIRE(sources, error);
    REQUIRE(sink, error);
    if (source_count == 0)
        return REFUSE(error, NOWHERE, "network \"%s\" needs at least one source", name);
    for (size_t i = 0; i < source_count; i++)
        REQUIRE(sources[i], error);

    const size_t owner = model->symbols.count;
    TRY(model_declare(model, SYMBOL_NETWORK, name, NO_POSITION, error));
    fmss_status status = build_terminal(model, owner, sink, NO_POSITION, error);
    for (size_t i = 0; i < source_count && status == FMSS_OK; i++)
        status = build_terminal(model, owner, sources[i], NO_POSITION, error);
    return keep_symbol_if(status, model);
}

fmss_status fmss_model_add_link(fmss_model *model, const char *network_name, const char *from,
                                const char *to, bool two_way, fmss_value capacity,
                                fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(network_name, error);
    REQUIRE(from, error);
    REQUIRE(to, error);
    size_t owner = 0;
    TRY(model_need_kind(model, SYMBOL_NETWORK, network_name, NOWHERE, &owner, error));
    return build_link(model, owner, (route){from, to, two_way}, FROM_PROGRAM(capacity), error);
}
