/* The markings to which the timed events of a net lead, once the immediate ones have followed. */
#ifndef FMSS_MARKOV_MARKING_SUCCESSORS_H
#define FMSS_MARKOV_MARKING_SUCCESSORS_H

#include "markov/joint_space.h"
#include "markov/marking/formulas.h"
#include "markov/marking/settle.h"

typedef struct successor {
    uint32_t from; /* Among the markings in hand. */
    joint_move how;
} successor;

/* Start from the first four fields. */
typedef struct successor_finder {
    const packing *layout;
    settler *immediate;
    arena *memory;
    fmss_error *error;

    LIST(expr) rates; /* Of each move so far: over unknowns and clocks, checked, and not 0. */

    /* They grow until the caller empties them. Like trains are sorted in each marking. */
    LIST(successor) found;
    LIST(uint64_t) markings;

    LIST(struct timed_event) events;
    formula_reader reader;
    uint64_t *sources;
    key_set moves, branches;
    LIST(uint32_t) branch_moves;
} successor_finder;

/* The net has no clocks. The finder must not move afterwards. */
fmss_status successors_open(successor_finder *f);

/* Takes a copy of at most LANE_COUNT markings in hand. */
void successors_turn_to(successor_finder *f, size_t count, const uint64_t *markings);

/* Adds where one of the finder's `events` leads from each. It reads no rate where the event cannot
 * happen, and refuses as check_marked_rate and settle_within do. */
fmss_status successors_add(successor_finder *f, size_t which);

#endif
