/* Some joint states of many units, and the moves between them. A move to any other state is fatal.
 *
 * The units of a group follow one chain and can stand in for each other. So a joint state is a
 * census: for each state of each group's chain, a slot that says how many units are in it. */
#ifndef FMSS_MARKOV_JOINT_SPACE_H
#define FMSS_MARKOV_JOINT_SPACE_H

#include "base/hash.h"
#include "base/monitor.h"
#include "markov/chain.h"
#include "markov/joint/leaky.h"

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
    uint32_t *first, *from; /* As in a leaky chain. */
    joint_move *moves;      /* For each edge. */
    size_t fatal_count;
    fatal_move *fatal;
} joint_space;

/* Adds a group of one unit or more to a space that has no states yet. */
fmss_status space_add_group(joint_space *space, const process *chain, size_t count, arena *memory,
                            fmss_error *error);

/* Finds the moves of a space that has its states. They are at most state_count * move_count, which
 * must fit in 32 bits. */
fmss_status space_link(joint_space *space, monitor *watch, arena *memory, fmss_error *error);

/* The state with this census, or SIZE_MAX. */
size_t space_find(const joint_space *space, const uint32_t *census);

/* Allocates the chain of the space's states, which leaks by the fatal moves. */
fmss_status space_chain(const joint_space *space, arena *memory, leaky_chain *out,
                        fmss_error *error);

/* Gives that chain its rates, from that of each move. */
void space_set_rates(const joint_space *space, const double *rates, const leaky_chain *q);

/* Each state's probability, where units are independent and `chances` has that of each slot. */
fmss_status space_weigh(const joint_space *space, const double *chances, arena *scratch,
                        double *probabilities, fmss_error *error);

#endif
