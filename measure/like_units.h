/* Which units a joint chain need not tell apart. */
#ifndef FMSS_MEASURE_LIKE_UNITS_H
#define FMSS_MEASURE_LIKE_UNITS_H

#include "expr/walk.h"
#include "markov/joint/space.h"
#include "model/system.h"
#include "ugf/circuit.h"

/* Where a component's units stand in their group. */
typedef struct membership {
    bool listed;
    size_t group, first_unit;
} membership;

/* Gives an empty space a group for the inputs of `polynomial`. The copies of a component share one,
 * and so do like components whose one use in the walk is in the same symmetric operation. It stops
 * once it has more than `most` groups. `*out` has an entry for each component. */
fmss_status group_units(const compiled_system *source, const walk *path, const circuit *polynomial,
                        size_t most, arena *memory, joint_space *space, membership **out,
                        fmss_error *error);

#endif
