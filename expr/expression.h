/* Expressions over unknowns and the states of units, in a pool that stores each one once.
 *
 * The constructors fold constants, put sums of unknowns in one normal form, and drop arguments
 * that cannot matter within the unknowns' ranges. So like terms tend to be the same `expr`. An
 * operation on constants that has no value, such as 1 / 0, stays unfolded.
 *
 * Constructors do not return errors: one that fails marks the pool and gives a placeholder. Build
 * what you need, then ask expression_status. */
#ifndef FMSS_EXPR_EXPRESSION_H
#define FMSS_EXPR_EXPRESSION_H

#include <stdint.h>

#include "base/arena.h"
#include "base/hash.h"
#include "expr/operation.h"
#include "fuzzy/interval.h"

/* A node's position in its pool. Arguments come before the nodes that use them. */
typedef uint32_t expr;

/* What a node's value depends on, as bits. */
typedef enum dependence {
    ON_UNKNOWNS = 1,
    ON_UNITS = 2,
    ON_GIVENS = 4
} dependence;

typedef struct expression_node {
    operation op;
    uint32_t index; /* OP_UNKNOWN: which one. OP_UNIT: its component. OP_KTH: k. */
    uint32_t copy;  /* OP_UNIT: which of the component's units. */
    uint32_t count; /* Of arguments. */
    const expr *arguments;
    const struct network *net; /* OP_FLOW. */
    interval range;            /* Encloses every value. That of a constant is the constant. */
    uint16_t depends, depth;
} expression_node;

enum {
    DEEPEST_EXPRESSION = 1000
};

/* Start from {.memory = an arena}. */
typedef struct expression_pool {
    arena *memory;
    LIST(expression_node) nodes;
    hash_index index;
    LIST(struct addend) addends; /* Scratch for the constructors. */
    LIST(expr) kept;             /* Likewise. */
    LIST(interval) ranges;       /* Likewise. */
    LIST(double) values;         /* Likewise. */
    size_t opened_count;         /* Of the arguments that were taken out of nested operations. */
    bool out_of_memory, too_deep;
} expression_pool;

/* FMSS_OK if every constructor so far has worked. `where` is blamed for too deep a nesting. */
fmss_status expression_status(const expression_pool *pool, place where, fmss_error *error);

/* Makes room for `count` more nodes, which spares the copies that growing leaves in the arena.
 * False if memory runs out. */
bool expression_reserve(expression_pool *pool, size_t count);

/* A pool in `memory` with the same nodes, and room for some more. It borrows their arguments.
 * False if memory runs out. */
bool expression_pool_copy(const expression_pool *from, arena *memory, expression_pool *to);

/* A copy, since the pool moves its nodes as it grows. Their arguments stay where they are. */
static inline expression_node expression_at(const expression_pool *pool, expr e)
{
    static const expr none[3] = {0};
    static const expression_node zero = {.op = OP_CONSTANT, .arguments = none};
    return *(e < pool->nodes.count ? &pool->nodes.items[e] : &zero);
}

static inline application node_application(expression_node node)
{
    return (application){node.op, node.op == OP_KTH ? node.index : 0, node.count, node.net};
}

expr expression_constant(expression_pool *pool, double value);

/* Unknown number `index`, which never leaves `range`. */
expr expression_unknown(expression_pool *pool, size_t index, interval range);

/* An unknown whose one value comes from outside, such as a draw: no bound ranges over it. */
expr expression_given(expression_pool *pool, size_t index, interval range);

/* The performance of one unit of a component: `performance[s]` while it is in state s. */
expr expression_unit(expression_pool *pool, size_t component, size_t copy, size_t state_count,
                     const expr *performance);

/* The maximum flow through `net`, with a capacity for each of its links. The network is not copied:
 * it must outlive every pool and every tape that the expression reaches. */
expr expression_flow(expression_pool *pool, const struct network *net, const expr *capacities);

/* Any other operation from OP_SUM on. `k` is for OP_KTH, and otherwise 0. */
expr expression_apply(expression_pool *pool, operation op, size_t k, size_t count,
                      const expr *arguments);
expr expression_unary(expression_pool *pool, operation op, expr a);
expr expression_binary(expression_pool *pool, operation op, expr a, expr b);
expr expression_scale(expression_pool *pool, double factor, expr a);
expr expression_subtract(expression_pool *pool, expr a, expr b);

/* The operation of `node` on other arguments, as many as it has. */
expr expression_like(expression_pool *pool, expression_node node, const expr *arguments);

/* 1 if a >= b, ties included, and else 0. */
expr expression_at_least(expression_pool *pool, expr a, expr b);

#endif
