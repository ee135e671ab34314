/* The constructors, which bring each operation to its normal form.
 *
 * They open a nested sum or minimum only where it holds no unit. One that does is a part of the
 * system, which composition wants whole. */
#include "expr/expression.h"

#include <stdlib.h>

#include "expr/network.h"

enum {
    WIDEST_OPENED = 4096,
    MOST_GATHERED = 1 << 18 /* An operation that has so many arguments opens no more of them. */
};

static expr add_plain(expression_pool *pool, operation op, size_t count, const expr *arguments)
{
    return pool_add(pool,
                    (expression_node){.op = op, .count = (uint32_t)count, .arguments = arguments});
}

/* Whether `op`, with `gathered` arguments so far, takes those of `node` as its own. */
static bool opens(expression_pool *pool, operation op, size_t gathered, expression_node node)
{
    if (node.op != op || node.depends & ON_UNITS || node.count > WIDEST_OPENED ||
        gathered >= MOST_GATHERED)
        return false;
    pool->opened_count += node.count;
    return true;
}

/* Splits `e` into a constant factor and the rest. */
static struct addend as_addend(const expression_pool *pool, expr e)
{
    const expression_node node = expression_at(pool, e);
    if (node.op == OP_PRODUCT) {
        const expression_node first = expression_at(pool, node.arguments[0]);
        if (first.op == OP_CONSTANT)
            return (struct addend){node.arguments[1], first.range.low};
    }
    return (struct addend){e, 1};
}

typedef struct running_sum {
    double total, size;
} running_sum;

static bool collect_addends(expression_pool *pool, double factor, expr e, running_sum *constant)
{
    const expression_node node = expression_at(pool, e);
    if (node.op == OP_CONSTANT) {
        constant->total += factor * node.range.low;
        constant->size = greater(constant->size, fabs(factor * node.range.low));
        return true;
    }
    if (opens(pool, OP_SUM, pool->addends.count, node)) {
        for (size_t i = 0; i < node.count; i++)
            if (!collect_addends(pool, factor, node.arguments[i], constant))
                return false;
        return true;
    }
    if (!LIST_RESERVE(pool->addends, 1, pool->memory))
        return false;
    struct addend term = as_addend(pool, e);
    term.coefficient *= factor;
    pool->addends.items[pool->addends.count++] = term;
    return true;
}

static int by_atom(const void *left, const void *right)
{
    const struct addend *a = left;
    const struct addend *b = right;
    if (a->atom != b->atom)
        return a->atom < b->atom ? -1 : 1;
    return (a->coefficient > b->coefficient) - (a->coefficient < b->coefficient);
}

static expr scaled_atom(expression_pool *pool, struct addend term)
{
    if (term.coefficient == 1)
        return term.atom;
    const expr factors[] = {expression_constant(pool, term.coefficient), term.atom};
    return add_plain(pool, OP_PRODUCT, 2, factors);
}

/* factor * sum(arguments), as a constant and one multiple of each atom. */
static expr linear(expression_pool *pool, double factor, size_t count, const expr *arguments)
{
    running_sum constant = {0, 0};
    pool->addends.count = pool->kept.count = 0;
    for (size_t i = 0; i < count; i++)
        if (!collect_addends(pool, factor, arguments[i], &constant))
            return pool_exhausted(pool);
    const size_t addend_count = pool->addends.count;
    if (!LIST_RESERVE(pool->kept, addend_count + 1, pool->memory))
        return pool_exhausted(pool);
    if (addend_count > 1)
        qsort(pool->addends.items, addend_count, sizeof(struct addend), by_atom);

    for (size_t i = 0; i < addend_count;) {
        struct addend term = {pool->addends.items[i].atom, 0};
        for (; i < addend_count && pool->addends.items[i].atom == term.atom; i++)
            term.coefficient += pool->addends.items[i].coefficient;
        if (term.coefficient != 0)
            pool->kept.items[pool->kept.count++] = scaled_atom(pool, term);
    }
    const double offset = without_residue(constant.total, constant.size);
    if (offset != 0 || pool->kept.count == 0)
        pool->kept.items[pool->kept.count++] = expression_constant(pool, offset);
    return pool->kept.count == 1 ? pool->kept.items[0]
                                 : add_plain(pool, OP_SUM, pool->kept.count, pool->kept.items);
}

static int by_position(const void *left, const void *right)
{
    const expr a = *(const expr *)left;
    const expr b = *(const expr *)right;
    return (a > b) - (a < b);
}

/* Puts the arguments in `kept`, in order, with nested uses of an associative `op` opened. */
static bool keep_sorted(expression_pool *pool, operation op, size_t count, const expr *arguments)
{
    pool->kept.count = 0;
    for (size_t i = 0; i < count; i++) {
        const expression_node node = expression_at(pool, arguments[i]);
        const bool open = op != OP_KTH && opens(pool, op, pool->kept.count, node);
        const size_t added = open ? node.count : 1;
        if (!LIST_RESERVE(pool->kept, added, pool->memory))
            return false;
        for (size_t j = 0; j < added; j++)
            pool->kept.items[pool->kept.count++] = open ? node.arguments[j] : arguments[i];
    }
    if (pool->kept.count > 1)
        qsort(pool->kept.items, pool->kept.count, sizeof(expr), by_position);
    return true;
}

/* The range of `e` as a minimum sees it: a maximum is a minimum upside down. */
static interval upright_range(const expression_pool *pool, operation op, expr e)
{
    const interval range = expression_at(pool, e).range;
    return op == OP_MIN ? range : interval_negate(range);
}

/* Drops from `kept` the repeats, and what can never be the minimum or maximum alone. */
static void drop_beaten(expression_pool *pool, operation op)
{
    expr *items = pool->kept.items;
    expr leader = items[0];
    for (size_t i = 1; i < pool->kept.count; i++) {
        const interval best = upright_range(pool, op, leader);
        const interval range = upright_range(pool, op, items[i]);
        if (range.high < best.high || (range.high == best.high && range.low < best.low))
            leader = items[i];
    }
    const double bar = upright_range(pool, op, leader).high;
    size_t count = 0;
    for (size_t i = 0; i < pool->kept.count; i++)
        if ((items[i] == leader || upright_range(pool, op, items[i]).low < bar) &&
            (count == 0 || items[count - 1] != items[i]))
            items[count++] = items[i];
    pool->kept.count = count;
}

static expr symmetric(expression_pool *pool, operation op, size_t k, size_t count,
                      const expr *arguments)
{
    if (op == OP_KTH && (k <= 1 || k >= count))
        return symmetric(pool, k <= 1 ? OP_MAX : OP_MIN, 0, count, arguments);
    if (!keep_sorted(pool, op, count, arguments))
        return pool_exhausted(pool);
    if (pool->kept.count == 0)
        return expression_constant(pool, 0);
    if (op == OP_MIN || op == OP_MAX)
        drop_beaten(pool, op);
    if (pool->kept.count == 1)
        return pool->kept.items[0];
    return pool_add(pool, (expression_node){.op = op,
                                            .index = (uint32_t)k,
                                            .count = (uint32_t)pool->kept.count,
                                            .arguments = pool->kept.items});
}

static expr product(expression_pool *pool, expr a, expr b)
{
    const expression_node left = expression_at(pool, a);
    const expression_node right = expression_at(pool, b);
    if (left.op == OP_CONSTANT)
        return expression_scale(pool, left.range.low, b);
    if (right.op == OP_CONSTANT)
        return expression_scale(pool, right.range.low, a);
    if (a == b)
        return expression_binary(pool, OP_POWER, a, expression_constant(pool, 2));
    const expr factors[] = {a < b ? a : b, a < b ? b : a};
    return add_plain(pool, OP_PRODUCT, 2, factors);
}

static expr choice(expression_pool *pool, const expr *arguments)
{
    const interval test = expression_at(pool, arguments[0]).range;
    if (!interval_holds(test, 0) || arguments[1] == arguments[2])
        return arguments[1];
    return test.low == test.high ? arguments[2] : add_plain(pool, OP_IF, 3, arguments);
}

expr expression_apply(expression_pool *pool, operation op, size_t k, size_t count,
                      const expr *arguments)
{
    if (op == OP_SUM)
        return linear(pool, 1, count, arguments);
    if (operation_is_symmetric(op))
        return symmetric(pool, op, k, count, arguments);
    if (op == OP_PRODUCT)
        return product(pool, arguments[0], arguments[1]);
    if (op == OP_IF)
        return choice(pool, arguments);
    if (op == OP_MARGIN && arguments[0] == arguments[1])
        return expression_constant(pool, 0);
    return add_plain(pool, op, count, arguments);
}

expr expression_unit(expression_pool *pool, size_t component, size_t copy, size_t state_count,
                     const expr *performance)
{
    return pool_add(pool, (expression_node){.op = OP_UNIT,
                                            .index = (uint32_t)component,
                                            .copy = (uint32_t)copy,
                                            .count = (uint32_t)state_count,
                                            .arguments = performance});
}

expr expression_flow(expression_pool *pool, const network *net, const expr *capacities)
{
    return pool_add(pool, (expression_node){.op = OP_FLOW,
                                            .count = (uint32_t)net->link_count,
                                            .arguments = capacities,
                                            .net = net});
}

expr expression_like(expression_pool *pool, expression_node node, const expr *arguments)
{
    if (node.op == OP_FLOW)
        return expression_flow(pool, node.net, arguments);
    if (node.op == OP_UNIT)
        return expression_unit(pool, node.index, node.copy, node.count, arguments);
    return expression_apply(pool, node.op, node.index, node.count, arguments);
}

expr expression_unary(expression_pool *pool, operation op, expr a)
{
    return expression_apply(pool, op, 0, 1, &a);
}

expr expression_binary(expression_pool *pool, operation op, expr a, expr b)
{
    const expr arguments[] = {a, b};
    return expression_apply(pool, op, 0, 2, arguments);
}

expr expression_scale(expression_pool *pool, double factor, expr a)
{
    return linear(pool, factor, 1, &a);
}

expr expression_subtract(expression_pool *pool, expr a, expr b)
{
    return expression_binary(pool, OP_SUM, a, expression_scale(pool, -1, b));
}

expr expression_at_least(expression_pool *pool, expr a, expr b)
{
    return expression_unary(pool, OP_STEP, expression_binary(pool, OP_MARGIN, a, b));
}

static expr pick_among(expression_pool *pool, expr number, const expr *values, size_t first,
                       size_t count)
{
    if (count == 1)
        return values[first];
    const size_t middle = first + count / 2;
    expr choice[3] = {expression_at_least(pool, number, expression_constant(pool, (double)middle))};
    choice[1] = pick_among(pool, number, values, middle, first + count - middle);
    choice[2] = pick_among(pool, number, values, first, count / 2);
    return expression_apply(pool, OP_IF, 0, COUNT_OF(choice), choice);
}

expr expression_pick(expression_pool *pool, expr number, size_t count, const expr *values)
{
    return pick_among(pool, number, values, 0, count);
}
