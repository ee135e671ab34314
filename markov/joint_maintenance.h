/* What maintenance does to the states of a joint space. */
#ifndef FMSS_MARKOV_JOINT_MAINTENANCE_H
#define FMSS_MARKOV_JOINT_MAINTENANCE_H

#include "markov/joint_space.h"

/* The time of the first after `time`; infinite if there is none. */
double space_next_maintenance(const joint_space *space, double time);

/* How many states may have some probability just after all groups are maintained. */
size_t space_resuming_states(const joint_space *space);

/* Maintains the groups that fall due after the start of `times` and by its end. Moves each state's
 * probability in `alive`, and sets `*lost` to that which leaves the space. */
fmss_status space_maintain(const joint_space *space, interval times, monitor *watch, arena *scratch,
                           double *alive, double *lost, fmss_error *error);

#endif
