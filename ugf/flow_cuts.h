/* All that matters of the links taken so far: for each way to put the frontier's nodes on the
 * source's side of a cut (a set bit) or on the sink's, the least capacity of such a cut through
 * those links. After the last link this table has one entry, the maximum flow. */
#ifndef FMSS_UGF_FLOW_CUTS_H
#define FMSS_UGF_FLOW_CUTS_H

#include "expr/expression.h"
#include "ugf/flow_order.h"

/* A capacity of 0 or more; or, below 0, the code of an expression for one. So tables of numbers
 * stay small and quick, and equal tables have equal bytes. */
typedef double amount;

/* What a link of capacity `e` can carry. */
amount amount_of(expression_pool *pool, expr e);
expr amount_expression(expression_pool *pool, amount value);

/* Takes tables through the steps of an order. Fill in the first group, and call cutter_open. */
typedef struct cutter {
    expression_pool *pool;
    const network *net;
    flow_order order;
    const double *most;    /* The greatest capacity of each link. */
    double floor, ceiling; /* Flows below the first are alike, as are those from the second on. */

    double **futures; /* After each step, the table of the links to come at their greatest. */

    /* Of the present step: */
    size_t step, size; /* The size is that of the tables that it makes. */
    uint16_t *targets; /* For each placing of its nodes, the entry that it falls to, */
    bool *crossed;     /* and whether the cut crosses its link. */
    double leeway[WIDEST_FRONTIER][2]; /* What a node's links to come can bring, and take away. */

    size_t built;   /* Counts the parts of the expressions that were made. */
    size_t deepest; /* Of those expressions. */
} cutter;

fmss_status cutter_open(cutter *k, arena *memory, fmss_error *error);

void cutter_begin_step(cutter *k, size_t step);

/* The table after the present step's link, with this capacity, has joined those of `before`. It
 * drops what cannot change the flow, so that more tables are equal. */
void cutter_advance(cutter *k, const amount *before, amount capacity, amount *after);

#endif
