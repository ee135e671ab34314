/* The operations that make expressions in a pool.
 *
 * The constructors fold constants, put sums of unknowns in one normal form, and drop arguments
 * that cannot matter within the unknowns' ranges. So like terms tend to be the same `expr`. An
 * operation on constants that has no value, such as 1 / 0, stays unfolded. */
#ifndef FMSS_EXPR_EXPRESSION_H
#define FMSS_EXPR_EXPRESSION_H

#include "expr/pool.h"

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

/* The one of `count` values that a whole `number` says, from 0. */
expr expression_pick(expression_pool *pool, expr number, size_t count, const expr *values);

#endif
