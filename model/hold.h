/* A system with one unit held in a state. That unit never moves, and needs no crew and no spare.
 * The standby and the rates of the others see it. Held sound on a standby, it is the first to start
 * and the last to stop. */
#ifndef FMSS_MODEL_HOLD_H
#define FMSS_MODEL_HOLD_H

#include "model/system.h"

/* Whether holding a unit of the part may change a group: it is in one, or in a train with one. */
bool hold_reaches_group(const compiled_system *system, size_t part);

/* Whether the copies of a part's trains are unlike, as one of them has the held unit. */
bool part_is_beside_hold(const compiled_system *system, const system_part *part);

/* Whether the state that a unit is held in may change anything but its own performance. */
bool hold_is_seen(const compiled_system *system, size_t part);

/* Holds a part's last unit in its worst or best state, in a copy from system_copy that has none
 * held. The copy must not be joined yet if that reaches a group. */
fmss_status system_hold(compiled_system *system, size_t part, side state, arena *memory,
                        fmss_error *error);

/* One expression of the system with that unit held, for a part that is in no group. */
fmss_status expression_hold(compiled_system *system, size_t part, side state, expr *e,
                            fmss_error *error);

#endif
