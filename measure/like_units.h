/* Which units a joint chain need not tell apart. */
#ifndef FMSS_MEASURE_LIKE_UNITS_H
#define FMSS_MEASURE_LIKE_UNITS_H

#include "expr/walk.h"
#include "markov/joint_space.h"
#include "model/system.h"

/* A component's place in a system, and that of its units in their group. */
typedef struct unit_seating {
    bool matters;
    size_t unit_count; /* Of those that the module has; 0 until it is seated. */
    size_t group, first_unit;
    size_t each; /* 0; or each copy of its trains has so many units, and the next group. */

    size_t use_count; /* Of all its units. */
    expr user;        /* Of the last. */
    bool scattered;   /* Its units have other users than one symmetric operation. */
} unit_seating;

/* Gives an empty space a group for the components of a walk that matter. The copies of a component
 * share one, unless trains pair them with other units, and so do like components whose one use is
 * in the same symmetric operation. The walk has the first of `copies` equal shares of each one's
 * units. It stops once it has more than `most` groups.
 * `seats` has an entry for each component, with only `matters` set for those of the walk. */
fmss_status group_units(const compiled_system *system, const expression_pool *pool,
                        const walk *path, size_t copies, size_t most, unit_seating *seats,
                        arena *memory, joint_space *space, fmss_error *error);

#endif
