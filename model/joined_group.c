#include "model/joined_group.h"

#include "model/hold.h"
#include "model/net.h"

size_t group_copies(const compiled_system *system, const system_group *group)
{
    return part_is_beside_hold(system, &system->parts.items[group->parts.items[0]]) ? 1
                                                                                    : group->copies;
}

/* The system as if the group's trains had one copy each. */
static fmss_status keep_first_copy(const join_request *request, compiled_system *one)
{
    const system_group *group = request->group;
    system_ties *ties = &one->ties;
    TRY(system_own_parts(one, request->memory, request->error));
    ties->trains.items =
        arena_copy(request->memory, ties->trains.items, ties->trains.count, sizeof(system_train));
    if (ties->trains.items == NULL)
        return OUT_OF_MEMORY(request->error);
    for (size_t i = 0; i < group->parts.count; i++)
        one->parts.items[group->parts.items[i]].count /= group->copies;
    for (size_t t = group->train; t != NO_TIE; t = ties->trains.items[t].within)
        ties->trains.items[t].count = 1;
    return FMSS_OK;
}

fmss_status group_exploration(const join_request *request, event_net *net, exploration *out)
{
    compiled_system one = *request->system;
    expr *outputs = NULL;
    ALLOCATE(outputs, request->output_count, request->memory, request->error);
    TRY(group_copies(&one, request->group) > 1 ? keep_first_copy(request, &one) : FMSS_OK);
    TRY(net_of_parts(&one, 1, request->group->parts.items, &request->system->pool, request->memory,
                     net, request->error));
    for (size_t i = 0; i < request->output_count; i++)
        TRY(net_read(&one, net, request->outputs[i], request->memory, &outputs[i], request->error));
    *out = (exploration){net, request->output_count, outputs, .most_states = MOST_JOINT_STATES,
                         .watch = request->watch};
    return FMSS_OK;
}
