/* Makes each group of a system one part, so that all its parts are independent. */
#ifndef FMSS_MODEL_JOIN_H
#define FMSS_MODEL_JOIN_H

#include "markov/explore.h"
#include "model/joined_group.h"

typedef struct join_options {
    bool steady; /* No other time will be asked for. */
    monitor *watch;
    bool with_flows; /* As model/group_flows.h has them. */
} join_options;

/* Changes a copy from system_copy, whose performance and demand may be any of its expressions. It
 * refuses with MESSAGE_NEEDS_SIMULATION where a group has no exact route. One with no groups, or
 * that is joined already, stays as it is. */
fmss_status system_join(compiled_system *system, join_options options, arena *memory,
                        fmss_error *error);

/* Whether a group's steady state would come by the product form. */
fmss_status joins_by_product_form(compiled_system *copy, size_t group, monitor *watch,
                                  arena *scratch, bool *out, fmss_error *error);

/* The joint chain of a group, with the classes of the request's outputs. */
fmss_status group_explore(const join_request *request, explored_chain *out);

#endif
