/* Some joint states of many units, and the moves between them. A move to any other state is fatal.
 *
 * The units of a group follow one chain and can stand in for each other. So a joint state is a
 * census: for each state of each group's chain, a slot that says how many units are in it.
 *
 * A space that was explored from a net has no censuses. Its one group has one unit, whose chain
 * only carries a law: a rate for each of the space's moves, and the chance to start in each of its
 * first `slot_count` states. Two of its transitions may join the same states. The moves of its
 * calendar are between the space's states, or to `state_count` where they are fatal. */
#ifndef FMSS_MARKOV_JOINT_SPACE_H
#define FMSS_MARKOV_JOINT_SPACE_H

#include "base/hash.h"
#include "markov/process.h"

typedef struct unit_group {
    const process *chain;
    size_t count;
    size_t first_slot, first_move; /* Of its chain's states, and of its transitions. */
} unit_group;

/* A transition of some group, open to this many units. */
typedef struct joint_move {
    uint32_t move, units;
} joint_move;

typedef struct fatal_move {
    uint32_t state;
    joint_move how;
} fatal_move;

typedef struct joint_space {
    LIST(unit_group) groups;
    size_t slot_count, move_count;

    size_t state_count;
    uint32_t *censuses; /* slot_count for each state. */

    /* From space_link: */
    hash_index index;
    transition *transitions;
    uint32_t *first_into; /* As in a generator. */
    joint_move *moves;    /* For each transition. */
    size_t fatal_count;
    fatal_move *fatal;

    double horizon; /* 0, or its maintenance is known only up to this time. */
} joint_space;

static inline bool space_is_explored(const joint_space *space)
{
    return space->censuses == NULL;
}

/* Independent modules, each of which must stay within its space. Threads may share them. */
typedef struct series_modules {
    size_t count;
    const joint_space *spaces;
    const size_t *copies; /* Of each: how many modules are just like it, itself among them. */
    size_t state_count;   /* Of all the spaces. */
    const struct series_modules *joined; /* All as one module, where that is quicker for a mean. */
} series_modules;

/* In how many ways so many like units can be in so many states. */
double census_count(size_t units, size_t states);

/* Adds a group to a space that has no states yet. The caller counts its units in. */
fmss_status space_add_group(joint_space *space, const process *chain, arena *memory,
                            fmss_error *error);

/* Finds the moves of a space that has its states. They are at most state_count * move_count, which
 * must fit in 32 bits. */
fmss_status space_link(joint_space *space, monitor *watch, arena *memory, fmss_error *error);

/* The linked space of one unit in all its states, in their order. */
fmss_status space_of_one_unit(const process *chain, arena *memory, joint_space *out,
                              fmss_error *error);

/* Each state's probability, where units are independent and `chances` has that of each slot. */
fmss_status space_weigh(const joint_space *space, const double *chances, arena *scratch,
                        double *probabilities, fmss_error *error);

/* The time of the first maintenance after `time`; infinite if there is none. */
double space_next_maintenance(const joint_space *space, double time);

/* How many states may have some probability just after all groups are maintained. */
size_t space_resuming_states(const joint_space *space);

/* Refuses, with MESSAGE_NEEDS_SIMULATION, a time past its horizon. */
fmss_status space_check_horizon(const joint_space *space, double time, fmss_error *error);

/* Does the tasks that fall after the start of `times` and by its end, all at one instant. Moves
 * each state's probability in `alive`, and sets `*lost` to that which leaves the space. Only an
 * explored space may have stops or fuzzy shares, and it reads those in the `outputs` of its law. */
fmss_status space_maintain(const joint_space *space, interval times, const double *outputs,
                           monitor *watch, arena *scratch, double *alive, double *lost,
                           fmss_error *error);

#endif
