/* Which way each unknown of a net is likely to move a measure. Nothing here is proved: a mild
 * failure can forestall a grave one. */
#ifndef FMSS_ANALYSIS_SIMULATION_PRESUMPTION_H
#define FMSS_ANALYSIS_SIMULATION_PRESUMPTION_H

#include "markov/net.h"
#include "measure/kind.h"

/* It takes a repair or a spare part to help, and a failure or a failed start to harm. An unknown
 * that does both, or of which that says nothing, is MIXED. One that is neither in the net nor an
 * argument of a variable is FLAT, unless the performances are read `at_point`. */
fmss_status presume_trends(const compiled_system *system, const event_net *net,
                           const measure_kind *kind, bool at_point, arena *memory, trend **out,
                           fmss_error *error);

#endif
