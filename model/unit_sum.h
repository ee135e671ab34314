/* The unit sums of a system's parts. Only the points of a box that meet them all count, also for a
 * performance or another law that has their unknowns. Boxes and points have every unknown. */
#ifndef FMSS_MODEL_UNIT_SUM_H
#define FMSS_MODEL_UNIT_SUM_H

#include "model/system.h"
#include "ugf/expectation.h"

/* Whether the performance or the demand has an unknown of some unit sum. */
bool unit_sums_hold_performances(const compiled_system *system);

/* Narrows each unknown that a unit sum shares with a performance or another law. It drops no point
 * that meets the sums, to rounding, and leaves no interval empty. */
fmss_status unit_sums_narrow(const compiled_system *system, interval *box, arena *memory,
                             fmss_error *error);

/* Moves a point within a box until it meets every unit sum; or gives a part whose sum it misses. */
fmss_status unit_sums_meet(const compiled_system *system, const interval *box, arena *memory,
                           double *point, const system_part **missed, fmss_error *error);

/* Sets `*missed` unless it finds a point of the box that meets every unit sum, and has the values
 * of a composition's witness. A NULL box is that of a composition without unknowns. */
fmss_status unit_sums_check(const compiled_system *system, const interval *box,
                            const double *witness, arena *memory, bool *missed, fmss_error *error);

/* What a composition can use of the sums that have several of the performances' unknowns. */
fmss_status unit_sums_remainders(const compiled_system *system, arena *memory, remainder_list *out,
                                 fmss_error *error);

#endif
