#include "expr/groups.h"

#include "base/sort.h"

/* Walks the arguments in turn. A node belongs to the first argument that reaches it. */
typedef struct sharing_survey {
    const expression_pool *pool;
    dependence links;
    walk *path;
    grouping *groups;
    size_t argument;
    size_t *starts; /* Where each argument's nodes begin in the walk. */
    arena *memory;
    fmss_error *error;
} sharing_survey;

static size_t leader(size_t *leaders, size_t member)
{
    while (leaders[member] != member)
        member = leaders[member] = leaders[leaders[member]];
    return member;
}

static void unite(grouping *groups, size_t a, size_t b)
{
    a = leader(groups->leaders, a);
    b = leader(groups->leaders, b);
    groups->leaders[a > b ? a : b] = a > b ? b : a;
    groups->count -= a != b;
}

static size_t owner_of(const sharing_survey *s, size_t position)
{
    size_t low = 0;
    for (size_t high = s->argument; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        *(s->starts[middle] <= position ? &low : &high) = middle;
    }
    return low;
}

static fmss_status visit(const sharing_survey *s, expr e)
{
    const expression_node node = expression_at(s->pool, e);
    if (!(node.depends & s->links))
        return FMSS_OK;
    const size_t position = walk_position(s->path, e);
    if (position == NOT_WALKED) {
        for (size_t i = 0; i < node.count; i++)
            TRY(visit(s, node.arguments[i]));
        return walk_stop_at(s->path, e, s->error);
    }
    if (position < s->starts[s->argument]) {
        unite(s->groups, s->argument, owner_of(s, position));
        APPEND(s->groups->met, e, s->memory, s->error);
    }
    return FMSS_OK;
}

fmss_status group_arguments(const expression_pool *pool, expression_node node, dependence links,
                            walk *path, arena *memory, grouping *out, fmss_error *error)
{
    *out = (grouping){.count = node.count};
    ALLOCATE(out->leaders, 2 * (size_t)node.count, memory, error);
    sharing_survey s = {pool, links, path, out, 0, out->leaders + node.count, memory, error};
    walk_restart(path);
    for (; s.argument < node.count; s.argument++) {
        out->leaders[s.argument] = s.argument;
        s.starts[s.argument] = path->nodes.count;
        TRY(visit(&s, node.arguments[s.argument]));
    }
    for (size_t i = 0; i < node.count; i++)
        out->leaders[i] = leader(out->leaders, i);
    return FMSS_OK;
}

bool groups_split(expression_node node, const grouping *groups)
{
    return operation_is_symmetric(node.op) && node.op != OP_KTH && groups->count > 1 &&
           groups->count < node.count;
}

fmss_status join_groups(expression_pool *pool, const grouping *groups, arena *memory,
                        expression_node *node, fmss_error *error)
{
    keyed *order = NULL;
    expr *members = NULL;
    expr *joined = NULL;
    ALLOCATE(joined, groups->count, memory, error);
    ALLOCATE(order, node->count, memory, error);
    ALLOCATE(members, node->count, memory, error);
    for (size_t i = 0; i < node->count; i++)
        order[i] = (keyed){(double)groups->leaders[i], i};
    TRY(sort_keyed(node->count, &order, memory, error));
    for (size_t group = 0, at = 0; group < groups->count; group++) {
        const double first = order[at].key;
        size_t count = 0;
        for (; at < node->count && order[at].key == first; at++)
            members[count++] = node->arguments[order[at].position];
        joined[group] =
            count == 1 ? members[0] : expression_apply(pool, node->op, 0, count, members);
    }
    node->count = (uint32_t)groups->count;
    node->arguments = joined;
    return expression_status(pool, NOWHERE, error);
}
