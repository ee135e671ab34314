/* A group as one part that has transitions, which a frequency needs. */
#ifndef FMSS_MODEL_GROUP_FLOWS_H
#define FMSS_MODEL_GROUP_FLOWS_H

#include "model/joined_group.h"

/* Its process is one of markov/flow_process.h. With `steady`, it need answer for no other time.
 * Then a product form whose one output rises with its units, and has two values, lists only the
 * states of the higher; and its transitions are only those that leave them. */
fmss_status group_join_with_flows(const join_request *request, bool steady, joined_group *out);

#endif
