#include "ugf/sharing.h"

#include "base/sort.h"

/* Walks the arguments in turn. A node belongs to the first argument that reaches it. */
typedef struct survey {
    composer *c;
    sharing *links;
    size_t argument;
    size_t start; /* Where the present argument's nodes begin in the walk. */
    LIST(size_t) owners;
} survey;

static size_t leader(size_t *group, size_t member)
{
    while (group[member] != member)
        member = group[member] = group[group[member]];
    return member;
}

static void unite(sharing *links, size_t a, size_t b)
{
    a = leader(links->group, a);
    b = leader(links->group, b);
    links->group[a > b ? a : b] = a > b ? b : a;
    links->group_count -= a != b;
}

static fmss_status visit(survey *s, expr e)
{
    composer *c = s->c;
    const expression_node node = expression_at(c->pool, e);
    if (node.depends == 0)
        return FMSS_OK;
    const size_t position = walk_position(&c->path, e);
    if (position == NOT_WALKED) {
        for (size_t i = 0; i < node.count; i++)
            TRY(visit(s, node.arguments[i]));
        APPEND(s->owners, s->argument, &c->scratch, c->error);
        return walk_stop_at(&c->path, e, c->error);
    }
    if (position >= s->start)
        return FMSS_OK;
    unite(s->links, s->argument, s->owners.items[position]);
    if (node.depends & ON_UNITS)
        APPEND(s->links->parts, e, c->memory, c->error);
    return walk_add(&c->other_path, c->pool, e, c->error);
}

fmss_status find_sharing(composer *c, expression_node node, sharing *out, operands *found)
{
    survey s = {.c = c, .links = out};
    *out = (sharing){.group_count = node.count};
    ALLOCATE(out->group, node.count, c->memory, c->error);
    arena_reset(&c->scratch);
    walk_restart(&c->path);
    walk_restart(&c->other_path);
    for (; s.argument < node.count; s.argument++) {
        out->group[s.argument] = s.argument;
        s.start = c->path.nodes.count;
        TRY(visit(&s, node.arguments[s.argument]));
    }
    for (size_t i = 0; i < node.count; i++)
        out->group[i] = leader(out->group, i);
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

fmss_status join_groups(composer *c, expression_node node, const sharing *links, expr **out)
{
    keyed *order = NULL;
    expr *members = NULL;
    arena_reset(&c->scratch);
    ALLOCATE(*out, links->group_count, c->memory, c->error);
    ALLOCATE(order, node.count, &c->scratch, c->error);
    ALLOCATE(members, node.count, &c->scratch, c->error);
    for (size_t i = 0; i < node.count; i++)
        order[i] = (keyed){(double)links->group[i], i};
    TRY(sort_keyed(node.count, &order, &c->scratch, c->error));
    for (size_t group = 0, at = 0; group < links->group_count; group++) {
        const double first = order[at].key;
        size_t count = 0;
        for (; at < node.count && order[at].key == first; at++)
            members[count++] = node.arguments[order[at].position];
        (*out)[group] =
            count == 1 ? members[0] : expression_apply(c->pool, node.op, 0, count, members);
    }
    return expression_status(c->pool, NOWHERE, c->error);
}
