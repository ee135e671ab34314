#include "measure/explored_module.h"

#include "model/net.h"

typedef struct module_explorer {
    const working_request *request;
    expression_pool pool; /* A copy of the system's. */
    arena own, scratch;   /* Until it ends, and for one class. */
    bool searched;
    fmss_error *error;
} module_explorer;

static fmss_status admits(void *context, const expr *values, bool *admitted)
{
    module_explorer *x = context;
    const expression_node adequacy = expression_at(&x->pool, values[0]);
    *admitted = adequacy.range.low >= 0;
    if (*admitted || adequacy.range.high < 0)
        return FMSS_OK;
    arena_reset(&x->scratch);
    return works_at_end(x->request, &x->pool, values[0], &x->scratch, admitted, &x->searched,
                        x->error);
}

static fmss_status net_of_walk(module_explorer *x, const expression_pool *pool, const walk *path,
                               event_net *out)
{
    const compiled_system *system = x->request->system;
    LIST(size_t) parts = {0};
    for (size_t i = 0; i < path->nodes.count; i++) {
        const expression_node node = expression_at(pool, path->nodes.items[i]);
        if (node.op == OP_UNIT)
            APPEND(parts, part_of_unit(system, node), &x->own, x->error);
    }
    if (!expression_pool_copy(&system->pool, &x->own, &x->pool))
        return OUT_OF_MEMORY(x->error);
    TRY(net_of_parts(system, parts.count, parts.items, &x->pool, &x->own, out, x->error));
    if (out->members.count > 0 && system->parts.items[parts.items[0]].ties == NULL)
        out->name = arena_print(&x->own, "the module of %s", out->name);
    return out->name == NULL ? OUT_OF_MEMORY(x->error) : FMSS_OK;
}

static fmss_status explore(module_explorer *x, const expression_pool *pool, walk *path,
                           size_t most_states, arena *memory, joint_space *out)
{
    event_net net;
    expr adequacy = 0;
    explored_chain chain;
    TRY(net_of_walk(x, pool, path, &net));
    TRY(walk_rewrite(path, pool, &x->pool, NULL, NULL, &adequacy, x->error));
    TRY(net_read(x->request->system, &net, adequacy, &x->own, &adequacy, x->error));
    const exploration wanted = {&net, 1, &adequacy, admits, x, most_states, x->request->watch};
    TRY(net_explore(&wanted, memory, &chain, x->error));
    *out = chain.space;
    return FMSS_OK;
}

fmss_status explore_module(const working_request *request, const expression_pool *pool, walk *path,
                           size_t most_states, arena *memory, joint_space *out, bool *searched,
                           fmss_error *error)
{
    module_explorer x = {request, .error = error};
    const fmss_status status = explore(&x, pool, path, most_states, memory, out);
    arena_free(&x.own);
    arena_free(&x.scratch);
    *searched = *searched || x.searched;
    return status;
}
