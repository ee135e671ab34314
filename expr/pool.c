#include "expr/pool.h"

#include <string.h>

/* Past the end of every pool, where expression_at finds the constant 0. */
static const expr PLACEHOLDER = UINT32_MAX - 1;

expr pool_exhausted(expression_pool *pool)
{
    pool->out_of_memory = true;
    return PLACEHOLDER;
}

fmss_status expression_status(const expression_pool *pool, place where, fmss_error *error)
{
    if (pool->out_of_memory)
        return OUT_OF_MEMORY(error);
    if (pool->too_deep)
        return REFUSE(error, where, "the expression nests deeper than the limit of %d operations",
                      DEEPEST_EXPRESSION);
    return FMSS_OK;
}

bool expression_reserve(expression_pool *pool, size_t count)
{
    return LIST_RESERVE(pool->own.nodes, count, pool->memory) &&
           hash_reserve(&pool->own.index, pool->own.nodes.count + count, pool->memory);
}

bool expression_pool_copy(const expression_pool *from, arena *memory, expression_pool *to)
{
    const bool is_first = from->borrowed.nodes.count == 0;
    *to = (expression_pool){.memory = memory, .borrowed = is_first ? from->own : from->borrowed};
    if (is_first)
        return true;
    node_set own = from->own;
    own.nodes.capacity = own.nodes.count;
    own.nodes.items = arena_copy(memory, own.nodes.items, own.nodes.count, sizeof *own.nodes.items);
    own.index.slots =
        arena_copy(memory, own.index.slots, own.index.capacity, sizeof *own.index.slots);
    to->own = own;
    return own.nodes.items != NULL && own.index.slots != NULL;
}

static uint64_t hash_of(const expression_node *node)
{
    const uint64_t hash = hash_mix(hash_mix(node->op, node->index), node->copy);
    return node->count == 0 ? hash_bytes(hash, &node->range, sizeof node->range)
                            : hash_bytes(hash, node->arguments, node->count * sizeof(expr));
}

static bool same_node(const expression_node *a, const expression_node *b)
{
    if (a->op != b->op || a->index != b->index || a->copy != b->copy || a->count != b->count ||
        a->net != b->net)
        return false;
    return a->count == 0 ? a->range.low == b->range.low && a->range.high == b->range.high
                         : memcmp(a->arguments, b->arguments, a->count * sizeof(expr)) == 0;
}

static inline bool find_node(const node_set *set, uint64_t hash, const expression_node *node,
                             size_t *found)
{
    for (hash_probe probe = hash_find(hash); hash_next(&set->index, &probe, found);)
        if (*found < set->nodes.count && same_node(&set->nodes.items[*found], node))
            return true;
    return false;
}

static expr intern(expression_pool *pool, expression_node node)
{
    const uint64_t hash = hash_of(&node);
    node_set *own = &pool->own;
    size_t found = 0;
    if (find_node(&pool->borrowed, hash, &node, &found))
        return (expr)found;
    if (find_node(own, hash, &node, &found))
        return (expr)(pool->borrowed.nodes.count + found);

    if (node.count > 0)
        node.arguments = arena_copy(pool->memory, node.arguments, node.count, sizeof(expr));
    if ((node.count > 0 && node.arguments == NULL) || !LIST_RESERVE(own->nodes, 1, pool->memory) ||
        !hash_add(&own->index, hash, own->nodes.count, pool->memory))
        return pool_exhausted(pool);
    own->nodes.items[own->nodes.count++] = node;
    return (expr)(expression_count(pool) - 1);
}

expr expression_constant(expression_pool *pool, double value)
{
    /* Adding zero turns -0 into 0, which is to be the same node. */
    return intern(pool, (expression_node){.op = OP_CONSTANT, .range = interval_point(value + 0.0)});
}

static expr add_input(expression_pool *pool, size_t index, interval range, dependence kind)
{
    return intern(pool, (expression_node){.op = OP_UNKNOWN,
                                          .index = (uint32_t)index,
                                          .range = range,
                                          .depends = (uint16_t)kind});
}

expr expression_unknown(expression_pool *pool, size_t index, interval range)
{
    return add_input(pool, index, range, ON_UNKNOWNS);
}

expr expression_given(expression_pool *pool, size_t index, interval range)
{
    return add_input(pool, index, range, ON_GIVENS);
}

/* Fills in what follows from the arguments, and leaves their ranges and ends in the scratch. */
static bool gather_arguments(expression_pool *pool, expression_node *node)
{
    bool all_constant = true;
    node->depends = node->op == OP_UNIT ? ON_UNITS : 0;
    node->depth = 0;
    for (size_t i = 0; i < node->count; i++) {
        const expression_node argument = expression_at(pool, node->arguments[i]);
        pool->ranges.items[i] = argument.range;
        pool->values.items[i] = argument.range.low;
        all_constant = all_constant && argument.op == OP_CONSTANT;
        node->depends |= argument.depends;
        if (argument.depth >= node->depth)
            node->depth = (uint16_t)(argument.depth + 1);
    }
    return all_constant;
}

expr pool_add(expression_pool *pool, expression_node shape)
{
    if (!LIST_RESERVE(pool->ranges, shape.count, pool->memory) ||
        !LIST_RESERVE(pool->values, shape.count, pool->memory))
        return pool_exhausted(pool);
    const bool all_constant = gather_arguments(pool, &shape);
    if (shape.depth > DEEPEST_EXPRESSION) {
        pool->too_deep = true;
        return PLACEHOLDER;
    }

    const application f = node_application(shape);
    if (all_constant && shape.op != OP_UNIT) {
        const double value = operation_value(f, pool->values.items);
        shape.range = WHOLE_LINE;
        return isfinite(value) ? expression_constant(pool, value) : intern(pool, shape);
    }
    shape.range = operation_range(f, pool->ranges.items);
    if (shape.range.low == shape.range.high && isfinite(shape.range.low) &&
        operation_is_defined(f, pool->ranges.items))
        return expression_constant(pool, shape.range.low);
    return intern(pool, shape);
}
