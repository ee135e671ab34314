/* A system that has been running for ever. Where some part is maintained it has no limit, but it
 * may repeat, and a mean over one period is then the average over the long run. */
#ifndef FMSS_MODEL_LONG_RUN_H
#define FMSS_MODEL_LONG_RUN_H

#include "model/system.h"

/* The first part that the structure reads and that has no limit; or NULL. */
const system_part *system_timed_part(const compiled_system *system);

/* After how long all its parts repeat together; 0 if each has a limit. Refuses one that does not
 * repeat, with the cause. */
fmss_status system_period(const compiled_system *system, double *period, fmss_error *error);

/* A copy of a system that repeats, in which each process is settled. */
fmss_status system_settle(const compiled_system *from, arena *memory, compiled_system *out,
                          fmss_error *error);

#endif
