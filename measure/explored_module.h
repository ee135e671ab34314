/* The working states of a module, explored from the net of its parts. */
#ifndef FMSS_MEASURE_EXPLORED_MODULE_H
#define FMSS_MEASURE_EXPLORED_MODULE_H

#include "expr/walk.h"
#include "markov/explore.h"
#include "measure/working_request.h"

/* `path` has walked the module's adequacy in `pool`, which need not be the system's. There are
 * `copies` like it, as likes_of_module counts them. It refuses as
 * net_explore does, and sets `*searched` as works_at_end does. */
fmss_status explore_module(const working_request *request, const expression_pool *pool, walk *path,
                           size_t copies, size_t most_states, arena *memory, joint_space *out,
                           bool *searched, fmss_error *error);

#endif
