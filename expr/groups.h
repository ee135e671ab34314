/* The arguments of a node, in groups that have nothing in common. */
#ifndef FMSS_EXPR_GROUPS_H
#define FMSS_EXPR_GROUPS_H

#include "expr/walk.h"

typedef struct grouping {
    size_t count;
    size_t *leaders; /* For each argument, the first of its group. */
    LIST(expr) met;  /* The greatest parts that a later argument meets again. */
} grouping;

/* Two arguments are linked by a common part that has any of the `links`. Leaves the parts that have
 * them in `path`. */
fmss_status group_arguments(const expression_pool *pool, expression_node node, dependence links,
                            walk *path, arena *memory, grouping *out, fmss_error *error);

/* Whether the node's operation may be taken a group at a time, and that would split it. */
bool groups_split(expression_node node, const grouping *groups);

/* Gives the node one argument for each group: its operation on that group. */
fmss_status join_groups(expression_pool *pool, const grouping *groups, arena *memory,
                        expression_node *node, fmss_error *error);

#endif
