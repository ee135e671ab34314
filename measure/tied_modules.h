/* What groups, trains and counts mean for the modules of a series. */
#ifndef FMSS_MEASURE_TIED_MODULES_H
#define FMSS_MEASURE_TIED_MODULES_H

#include "expr/walk.h"
#include "measure/series_split.h"
#include "model/system.h"

/* Makes one module of those that share a group, and of those that share a part of a train and are
 * not just copies of each other. */
fmss_status merge_tied_modules(const compiled_system *system, series_split *split, arena *memory,
                               fmss_error *error);

/* The units of a component are used alike, and so are the copies of a train. So a module of just
 * one independent unit, or of the independent units of just one copy, has others like it. */
typedef struct module_likes {
    size_t copies; /* With itself. */
    bool is_first;
} module_likes;

/* `path` has walked the module's adequacy. */
module_likes likes_of_module(const compiled_system *system, const expression_pool *pool,
                             const walk *path);

/* Whether censuses of independent chains are not true to it, or would tell like trains apart. Only
 * they keep any number of ages, and so they go first for trains whose ages are renewed. */
bool module_needs_net(const compiled_system *system, const expression_pool *pool, const walk *path,
                      size_t copies);

#endif
