/* A group as one part that has transitions, which a frequency needs. */
#ifndef FMSS_MODEL_GROUP_FLOWS_H
#define FMSS_MODEL_GROUP_FLOWS_H

#include "model/joined_group.h"

/* Its process is one of markov/flow_process.h. With `steady`, it need answer for no other time.
 *
 * With `only_falls`, the group has one output, and the transitions are only those that may lower
 * it. A steady product form whose output then has two values, and rises
 * with its units, lists only the states of the higher. */
fmss_status group_join_with_flows(const join_request *request, bool only_falls, bool steady,
                                  joined_group *out);

#endif
