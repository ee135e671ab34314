#include "expr/walk.h"

/* A slot of an earlier round is empty. */
struct walk_slot {
    expr node;
    uint32_t position, round;
};

static struct walk_slot *slot_for(const walk *path, expr e)
{
    for (size_t at = (size_t)hash_mix(0, e);; at++) {
        struct walk_slot *slot = &path->slots[at & (path->capacity - 1)];
        if (slot->round != path->round + 1 || slot->node == e)
            return slot;
    }
}

static void record(walk *path, size_t position)
{
    const expr e = path->nodes.items[position];
    *slot_for(path, e) = (struct walk_slot){e, (uint32_t)position, path->round + 1};
}

void walk_restart(walk *path)
{
    path->nodes.count = 0;
    path->round++;
}

size_t walk_position(const walk *path, expr e)
{
    if (path->capacity == 0)
        return NOT_WALKED;
    const struct walk_slot *slot = slot_for(path, e);
    return slot->round == path->round + 1 ? slot->position : NOT_WALKED;
}

/* The list has room for as many nodes as fill half the slots. */
static fmss_status grow(walk *path, fmss_error *error)
{
    const size_t capacity = path->capacity == 0 ? 64 : 4 * path->capacity;
    struct walk_slot *slots = NULL;
    ALLOCATE(slots, capacity, path->memory, error);
    if (!LIST_RESERVE(path->nodes, capacity / 2 - path->nodes.count, path->memory))
        return OUT_OF_MEMORY(error);
    path->slots = slots;
    path->capacity = capacity;
    for (size_t i = 0; i < path->nodes.count; i++)
        record(path, i);
    return FMSS_OK;
}

fmss_status walk_stop_at(walk *path, expr e, fmss_error *error)
{
    if (2 * path->nodes.count >= path->capacity)
        TRY(grow(path, error));
    path->nodes.items[path->nodes.count++] = e;
    record(path, path->nodes.count - 1);
    return monitor_poll_seldom(path->watch, path->nodes.count, error);
}

fmss_status walk_add(walk *path, const expression_pool *pool, expr root, fmss_error *error)
{
    if (walk_position(path, root) != NOT_WALKED)
        return FMSS_OK;
    const expression_node node = expression_at(pool, root);
    for (size_t i = 0; i < node.count; i++)
        TRY(walk_add(path, pool, node.arguments[i], error));
    return walk_stop_at(path, root, error);
}

fmss_status walk_from(walk *path, const expression_pool *pool, expr root, fmss_error *error)
{
    walk_restart(path);
    return walk_add(path, pool, root, error);
}

expr walk_image(const walk *path, expr e)
{
    return path->images.items[walk_position(path, e)];
}

/* The node at `position`, on the images of its arguments. */
static fmss_status rebuild(walk *path, size_t position, const expression_pool *from,
                           expression_pool *to, fmss_error *error)
{
    const expr e = path->nodes.items[position];
    const expression_node node = expression_at(from, e);
    if (!LIST_RESERVE(path->images, node.count, path->memory))
        return OUT_OF_MEMORY(error);
    expr *images = path->images.items;
    expr *arguments = images + path->images.count;
    bool changed = from != to;
    for (size_t i = 0; i < node.count; i++) {
        arguments[i] = walk_image(path, node.arguments[i]);
        changed = changed || arguments[i] != node.arguments[i];
    }
    if (!changed)
        images[position] = e;
    else if (node.op == OP_CONSTANT)
        images[position] = expression_constant(to, node.range.low);
    else if (node.op == OP_UNKNOWN)
        images[position] = expression_unknown(to, node.index, node.range);
    else
        images[position] = expression_like(to, node, arguments);
    return FMSS_OK;
}

fmss_status walk_rewrite(walk *path, const expression_pool *from, expression_pool *to,
                         replacement replace, void *context, expr *out, fmss_error *error)
{
    path->images.count = 0;
    if (!LIST_RESERVE(path->images, path->nodes.count, path->memory))
        return OUT_OF_MEMORY(error);
    path->images.count = path->nodes.count;
    for (size_t i = 0; i < path->nodes.count; i++) {
        const expr e = path->nodes.items[i];
        TRY(monitor_poll_seldom(path->watch, i, error));
        if (replace == NULL || !replace(context, e, expression_at(from, e), &path->images.items[i]))
            TRY(rebuild(path, i, from, to, error));
    }
    *out = path->images.items[path->nodes.count - 1];
    return expression_status(to, NOWHERE, error);
}

fmss_status node_slopes(const expression_pool *pool, expression_node node, arena *memory,
                        interval **out, fmss_error *error)
{
    interval *slopes = NULL;
    ALLOCATE(slopes, 2 * (size_t)node.count, memory, error);
    interval *ranges = slopes + node.count;
    for (size_t i = 0; i < node.count; i++)
        ranges[i] = expression_at(pool, node.arguments[i]).range;
    operation_slopes(node_application(node), ranges, node.range, slopes);
    *out = slopes;
    return FMSS_OK;
}
