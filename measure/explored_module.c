#include "measure/explored_module.h"

#include "measure/like_units.h"
#include "model/net.h"

typedef struct module_explorer {
    const working_request *request;
    compiled_system system; /* A copy, in which the first of like parts has all their units. */
    const walk *path;
    size_t copies;
    unit_seating *seats; /* NULL where all its parts are tied; as is the next. */
    size_t *leaders;     /* The first part of each of their groups. */
    arena own, scratch;  /* Until it ends, and for one class. */
    bool searched;
    fmss_error *error;
} module_explorer;

static fmss_status admits(void *context, const expr *values, bool *admitted)
{
    module_explorer *x = context;
    const expression_node adequacy = expression_at(&x->system.pool, values[0]);
    *admitted = adequacy.range.low >= 0;
    if (*admitted || adequacy.range.high < 0)
        return FMSS_OK;
    arena_reset(&x->scratch);
    return works_at_end(x->request, &x->system.pool, values[0], &x->scratch, admitted, &x->searched,
                        x->error);
}

static bool is_plain_unit(const compiled_system *system, expression_node node)
{
    if (node.op != OP_UNIT)
        return false;
    const system_part *part = &system->parts.items[part_of_unit(system, node)];
    return part->ties == NULL && part->train == 0;
}

/* Like independent parts are counted together, as in any other module. */
static fmss_status merge_like_parts(module_explorer *x, const expression_pool *pool)
{
    compiled_system *system = &x->system;
    const walk *path = x->path;
    joint_space groups = {0};
    for (size_t i = 0; i < path->nodes.count; i++) {
        const expression_node node = expression_at(pool, path->nodes.items[i]);
        if (is_plain_unit(system, node) && x->seats == NULL)
            ALLOCATE(x->seats, system->parts.count, &x->own, x->error);
        if (is_plain_unit(system, node))
            x->seats[node.index].matters = true;
    }
    if (x->seats == NULL)
        return FMSS_OK;
    TRY(group_units(system, pool, path, 1, SIZE_MAX, x->seats, &x->own, &groups, x->error));
    ALLOCATE(x->leaders, groups.groups.count, &x->own, x->error);
    TRY(system_own_parts(system, &x->own, x->error));
    system_part *parts = system->parts.items;
    for (size_t p = 0; p < system->parts.count; p++)
        if (x->seats[p].unit_count > 0 && x->seats[p].first_unit == 0) {
            x->leaders[x->seats[p].group] = p;
            parts[p].count = groups.groups.items[x->seats[p].group].count;
        }
    return FMSS_OK;
}

static bool seat_unit(void *context, expr e, expression_node node, expr *image)
{
    module_explorer *x = context;
    (void)e;
    if (!is_plain_unit(&x->system, node))
        return false;
    const unit_seating seat = x->seats[node.index];
    expr *values = arena_take(&x->own, node.count, sizeof *values);
    for (size_t s = 0; values != NULL && s < node.count; s++)
        values[s] = walk_image(x->path, node.arguments[s]);
    *image = values == NULL ? pool_exhausted(&x->system.pool)
                            : expression_unit(&x->system.pool, x->leaders[seat.group],
                                              seat.first_unit + node.copy, node.count, values);
    return true;
}

/* For a module of which there are many alike: it has the first unit of a part, or the first copy of
 * a train. */
static fmss_status keep_first_copy(module_explorer *x, const expression_pool *pool)
{
    compiled_system *system = &x->system;
    const system_part *whole = system->parts.items;
    system_train *trains = system->ties.trains.items =
        arena_copy(&x->own, system->ties.trains.items, system->ties.trains.count, sizeof *trains);
    system->parts.items = arena_copy(&x->own, whole, system->parts.count, sizeof *whole);
    if (trains == NULL || system->parts.items == NULL)
        return OUT_OF_MEMORY(x->error);
    for (size_t i = 0; i < x->path->nodes.count; i++) {
        const expression_node node = expression_at(pool, x->path->nodes.items[i]);
        if (node.op != OP_UNIT)
            continue;
        const size_t p = part_of_unit(system, node);
        system->parts.items[p].count = whole[p].count / x->copies;
        for (size_t t = part_train(&whole[p]); t != NO_TIE; t = trains[t].within)
            trains[t].count = 1;
    }
    return FMSS_OK;
}

static fmss_status net_of_adequacy(module_explorer *x, expr adequacy, event_net *out)
{
    compiled_system *system = &x->system;
    walk path = {.memory = &x->own};
    LIST(size_t) parts = {0};
    bool has_others = false;
    TRY(walk_from(&path, &system->pool, adequacy, x->error));
    for (size_t i = 0; i < path.nodes.count; i++) {
        const expression_node node = expression_at(&system->pool, path.nodes.items[i]);
        if (node.op != OP_UNIT)
            continue;
        APPEND(parts, part_of_unit(system, node), &x->own, x->error);
        has_others = has_others || system->parts.items[part_of_unit(system, node)].ties == NULL;
    }
    TRY(net_of_parts(system, parts.count, parts.items, &system->pool, &x->own, out, x->error));
    if (has_others)
        out->name = arena_print(&x->own, "the module that holds %s", out->name);
    return out->name == NULL ? OUT_OF_MEMORY(x->error) : FMSS_OK;
}

static fmss_status explore(module_explorer *x, const expression_pool *pool, walk *path,
                           size_t most_states, arena *memory, joint_space *out)
{
    event_net net;
    expr adequacy = 0;
    explored_chain chain;
    TRY(system_copy(x->request->system, &x->own, &x->system, x->error));
    TRY(x->copies > 1 ? keep_first_copy(x, pool) : FMSS_OK);
    TRY(merge_like_parts(x, pool));
    TRY(walk_rewrite(path, pool, &x->system.pool, seat_unit, x, &adequacy, x->error));
    TRY(net_of_adequacy(x, adequacy, &net));
    TRY(net_read(&x->system, &net, adequacy, &x->own, &adequacy, x->error));
    const exploration wanted = {&net, 1, &adequacy, admits, x, most_states, x->request->watch};
    TRY(net_explore(&wanted, memory, &chain, x->error));
    *out = chain.space;
    return FMSS_OK;
}

fmss_status explore_module(const working_request *request, const expression_pool *pool, walk *path,
                           size_t copies, size_t most_states, arena *memory, joint_space *out,
                           bool *searched, fmss_error *error)
{
    module_explorer x = {request, .path = path, .copies = copies, .error = error};
    const fmss_status status = explore(&x, pool, path, most_states, memory, out);
    arena_free(&x.own);
    arena_free(&x.scratch);
    *searched = *searched || x.searched;
    return status;
}
