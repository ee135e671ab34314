/* The first failure of a system in which some unit's times are drawn. No joint chain has it, but
 * there is an exact route where each unit fails the system on its own. */
#ifndef FMSS_MEASURE_COMPOUND_LONE_UNITS_H
#define FMSS_MEASURE_COMPOUND_LONE_UNITS_H

#include "measure/kind.h"
#include "measure/measure.h"

/* The first part that matters and has such times, or NULL. */
const system_part *part_with_clocks(const compiled_system *system);

/* Both are for a system that has one, and refuse with MESSAGE_NEEDS_SIMULATION where they must. */

/* It is the availability of the same units, were each to stay where it first fails the system. */
fmss_status lone_units_reliability(const measure_request *request, const measure **out);

/* The Markov chain of the laws has the right mttf for one unit, in which no moves race. */
fmss_status lone_units_check_mttf(const compiled_system *system, fmss_error *error);

#endif
