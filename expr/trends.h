/* Which way an expression moves as each of its parts rises. */
#ifndef FMSS_EXPR_TRENDS_H
#define FMSS_EXPR_TRENDS_H

#include "expr/walk.h"

/* For each node of the walk, how its last node moves as that one's value rises. */
fmss_status walk_trends(const walk *path, const expression_pool *pool, arena *memory, trend **out,
                        fmss_error *error);

#endif
