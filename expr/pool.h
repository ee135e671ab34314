/* How the constructors store a node. */
#ifndef FMSS_EXPR_POOL_H
#define FMSS_EXPR_POOL_H

#include "expr/expression.h"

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
