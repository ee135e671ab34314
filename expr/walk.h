/* The nodes under some roots, each once, with arguments before their users. */
#ifndef FMSS_EXPR_WALK_H
#define FMSS_EXPR_WALK_H

#include "base/monitor.h"
#include "expr/expression.h"
#include "fuzzy/trend.h"

/* Start from {.memory = an arena}. A walk can be restarted at no cost, and keeps its room. */
typedef struct walk {
    arena *memory;
    monitor *watch; /* NULL, unless the caller sets one for a long walk to poll. */
    LIST(expr) nodes;
    struct walk_slot *slots;
    size_t capacity;
    uint32_t round;
    LIST(expr) images; /* Scratch for walk_rewrite. */
} walk;

#define NOT_WALKED SIZE_MAX

void walk_restart(walk *path);

/* Adds `root` and the nodes under it that the walk does not have yet. */
fmss_status walk_add(walk *path, const expression_pool *pool, expr root, fmss_error *error);

/* Adds `e` without the nodes under it, so that later additions stop there. */
fmss_status walk_stop_at(walk *path, expr e, fmss_error *error);

/* Restarts, and adds `root`, which comes last. */
fmss_status walk_from(walk *path, const expression_pool *pool, expr root, fmss_error *error);

/* The place of `e` in `nodes`, or NOT_WALKED. */
size_t walk_position(const walk *path, expr e);

/* Gives `*image` and true to replace a node, or false to have it rebuilt from its arguments. */
typedef bool (*replacement)(void *context, expr e, expression_node node, expr *image);

/* Rebuilds the last node of a walk over `from` in `to`, which may be the same pool. */
fmss_status walk_rewrite(walk *path, const expression_pool *from, expression_pool *to,
                         replacement replace, void *context, expr *out, fmss_error *error);

/* During a rewrite, what an argument of the present node has become. */
expr walk_image(const walk *path, expr e);

/* Encloses the slope of a node by each of its arguments. */
fmss_status node_slopes(const expression_pool *pool, expression_node node, arena *memory,
                        interval **out, fmss_error *error);

#endif
