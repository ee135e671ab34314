/* The system whose frequency is summed: every part of it has transitions. */
#ifndef FMSS_MEASURE_COMPOUND_FLOW_SYSTEM_H
#define FMSS_MEASURE_COMPOUND_FLOW_SYSTEM_H

#include "measure/kind.h"

/* Points the request at a copy of its system in which the groups are joined with their flows, if it
 * has any. That works in just the same joint states, but may have another performance. */
fmss_status request_flows(measure_request *request);

#endif
