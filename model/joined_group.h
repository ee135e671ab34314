/* A group as one part: a process, and what each of its outputs is in each of its states. */
#ifndef FMSS_MODEL_JOINED_GROUP_H
#define FMSS_MODEL_JOINED_GROUP_H

#include "markov/explore.h"
#include "model/system.h"

typedef struct join_request {
    compiled_system *system; /* Its groups are not joined. Its pool gains expressions. */
    const system_group *group;

    /* Over unknowns and the units of the group's first copy. None tells like units or like trains
     * apart, but for an order among them that all outputs share. */
    size_t output_count;
    const expr *outputs;

    monitor *watch;
    arena *memory;
    fmss_error *error;
} join_request;

typedef struct joined_group {
    process moves;
    const expr *values; /* For each state, each output, over unknowns. */
} joined_group;

/* How many independent copies of it a system has. A held unit makes them unlike, and so one. */
size_t group_copies(const compiled_system *system, const system_group *group);

/* Fills the net of one copy of the group, and what asks for its whole chain with the classes of the
 * outputs. */
fmss_status group_exploration(const join_request *request, event_net *net, exploration *out);

#endif
