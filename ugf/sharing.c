#include "ugf/sharing.h"

#include "base/sort.h"

fmss_status find_sharing(composer *c, expression_node node, sharing *out, operands *found)
{
    *out = (sharing){0};
    TRY(group_arguments(c->pool, node, ON_UNKNOWNS | ON_UNITS, &c->path, c->memory, &out->groups,
                        c->error));
    walk_restart(&c->other_path);
    for (size_t i = 0; i < out->groups.met.count; i++) {
        const expr part = out->groups.met.items[i];
        if (expression_at(c->pool, part).depends & ON_UNITS)
            APPEND(out->parts, part, c->memory, c->error);
        TRY(walk_add(&c->other_path, c->pool, part, c->error));
    }
    for (size_t i = 0; i < c->other_path.nodes.count; i++) {
        const expression_node common = expression_at(c->pool, c->other_path.nodes.items[i]);
        if (common.op == OP_UNKNOWN)
            APPEND(found->common, common.index, c->memory, c->error);
    }
    return composer_spend(c, c->path.nodes.count, 0);
}

/* The part that is met most often. Among equals it is the middle one, which cuts a chain of
 * overlaps in half. */
static fmss_status most_shared(composer *c, size_t count, const expr *shared, expr *out)
{
    keyed *order = NULL;
    LIST(expr) best = {0};
    size_t most = 0;
    arena_reset(&c->scratch);
    ALLOCATE(order, count, &c->scratch, c->error);
    for (size_t i = 0; i < count; i++)
        order[i] = (keyed){shared[i], i};
    TRY(sort_keyed(count, &order, &c->scratch, c->error));
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && order[end].key == order[start].key)
            end++;
        if (end - start > most) {
            most = end - start;
            best.count = 0;
        }
        if (end - start == most)
            APPEND(best, shared[order[start].position], &c->scratch, c->error);
    }
    *out = best.count > 0 ? best.items[best.count / 2] : shared[0];
    return FMSS_OK;
}

fmss_status pick_pivot(composer *c, expr whole, size_t count, const expr *shared, expr *pivot,
                       operands *found)
{
    TRY(most_shared(c, count, shared, pivot));
    if (expression_at(c->pool, *pivot).op == OP_UNIT)
        return FMSS_OK;
    walk_restart(&c->path);
    TRY(walk_stop_at(&c->path, *pivot, c->error));
    TRY(walk_add(&c->path, c->pool, whole, c->error));
    TRY(walk_from(&c->other_path, c->pool, *pivot, c->error));
    for (size_t i = 0; i + 1 < c->other_path.nodes.count; i++) {
        const expr e = c->other_path.nodes.items[i];
        const expression_node node = expression_at(c->pool, e);
        if (walk_position(&c->path, e) == NOT_WALKED)
            continue;
        if (node.op == OP_UNKNOWN)
            APPEND(found->common, node.index, c->memory, c->error);
        if (node.op == OP_UNIT) {
            found->common.count = 0;
            *pivot = e;
            break;
        }
    }
    return FMSS_OK;
}
