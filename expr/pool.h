/* A pool of expressions over unknowns and the states of units, which stores each node once.
 *
 * What adds a node does not return errors: one that fails marks the pool and gives a placeholder.
 * Build what you need, then ask expression_status. */
#ifndef FMSS_EXPR_POOL_H
#define FMSS_EXPR_POOL_H

#include <stdint.h>

#include "base/hash.h"
#include "expr/operation.h"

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

/* Nodes that are stored once, each found by its hash. */
typedef struct node_set {
    LIST(expression_node) nodes;
    hash_index index;
} node_set;

/* Start from {.memory = an arena}. */
typedef struct expression_pool {
    arena *memory;
    node_set borrowed; /* The first nodes of a copy, which it shares with the original. */
    node_set own;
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

/* A pool in `memory` with the same nodes, to which more can be added. It borrows those of the first
 * pool of a line of copies, at no cost, so that one must last and stay as it is. False if memory
 * runs out. */
bool expression_pool_copy(const expression_pool *from, arena *memory, expression_pool *to);

/* The number of nodes, which every `expr` of the pool is below. */
static inline size_t expression_count(const expression_pool *pool)
{
    return pool->borrowed.nodes.count + pool->own.nodes.count;
}

/* A copy, since the pool moves its nodes as it grows. Their arguments stay where they are. */
static inline expression_node expression_at(const expression_pool *pool, expr e)
{
    static const expr none[3] = {0};
    static const expression_node zero = {.op = OP_CONSTANT, .arguments = none};
    const size_t own = e - pool->borrowed.nodes.count;
    return *(own < pool->own.nodes.count      ? &pool->own.nodes.items[own]
             : e < pool->borrowed.nodes.count ? &pool->borrowed.nodes.items[e]
                                              : &zero);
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

/* ---- For the constructors of expr/expression.h ----------------------------------------------- */

/* Stores an operation on these very arguments, or the constant that it is proved to be. Of
 * `shape` it reads op, index, copy, count, arguments and net. */
expr pool_add(expression_pool *pool, expression_node shape);

/* Marks the pool as out of memory, and gives the placeholder. */
expr pool_exhausted(expression_pool *pool);

/* An atom of a sum, and its coefficient. */
struct addend {
    expr atom;
    double coefficient;
};

#endif
