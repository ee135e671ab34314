/* The joint states in which the system meets the demand. */
#ifndef FMSS_ANALYSIS_FAILURES_WORKING_H
#define FMSS_ANALYSIS_FAILURES_WORKING_H

#include "analysis/study.h"
#include "markov/joint/space.h"

typedef struct working_request {
    measure_id quantity; /* For messages. */
    expr adequacy;
    const circuit *polynomial; /* Its inputs are the components that matter. */
    const interval *box;
    side end; /* Each joint state counts with its own least or greatest adequacy over the box. */
} working_request;

/* Lists and links them, or refuses if they are too many. Sets `*searched` if the end of some
 * state's adequacy is not proved. Resets the worker's scratch. */
fmss_status working_states(worker *w, const working_request *request, arena *memory,
                           joint_space *out, bool *searched);

#endif
