/* The joint states in which a system meets its demand. */
#ifndef FMSS_MEASURE_WORKING_STATES_H
#define FMSS_MEASURE_WORKING_STATES_H

#include "markov/series.h"
#include "measure/working_request.h"

/* Lists and links those of each of the independent modules that must all work, or refuses if they
 * are too many, with MESSAGE_NEEDS_SIMULATION. Sets `*searched` if the end of some state's adequacy
 * is not proved. The system's pool stays as it is. */
fmss_status working_modules(const working_request *request, arena *memory, series_modules *out,
                            bool *searched, fmss_error *error);

/* Lists and links all that may work somewhere in the box, or soon refuses if they are more than
 * `most`. The request's adequacy is in `pool`, which gains that of each state, and whose memory has
 * the result. It needs no `polynomial` and no `end`. */
fmss_status possible_states(const working_request *request, expression_pool *pool, size_t most,
                            joint_space *out, expr **adequacies, fmss_error *error);

#endif
