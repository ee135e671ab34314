#include "model/joined_group.h"

#include "model/net.h"

fmss_status group_exploration(const join_request *request, event_net *net, exploration *out)
{
    compiled_system *system = request->system;
    expr *outputs = NULL;
    ALLOCATE(outputs, request->output_count, request->memory, request->error);
    TRY(net_of_parts(system, 1, request->group->parts.items, &system->pool, request->memory, net,
                     request->error));
    for (size_t i = 0; i < request->output_count; i++)
        TRY(net_read(system, net, request->outputs[i], request->memory, &outputs[i],
                     request->error));
    *out = (exploration){net, request->output_count, outputs, .most_states = MOST_JOINT_STATES,
                         .watch = request->watch};
    return FMSS_OK;
}
