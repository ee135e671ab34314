/* The likely states of a large chain, as a chain of their own. What leaves them is killed, so each
 * has no more probability than it should, and all together lack just what has escaped. */
#ifndef FMSS_MARKOV_SPARSE_CORE_H
#define FMSS_MARKOV_SPARSE_CORE_H

#include "markov/generator.h"

typedef struct chain_core {
    const generator *whole;
    generator q; /* Its killing is that of the whole, and the escapes. */
    bool is_whole;

    /* Of no use once it is whole. A state keeps its number in the core as that grows. */
    LIST(uint32_t) states; /* Those of the whole, */
    uint32_t *links;       /* and the transitions. */
    double *escapes;       /* For each of its states, the rate of leaving for one outside. */

    uint32_t *numbers; /* For each state of the whole: its number in the core plus one, or 0. */
    uint32_t *reach;   /* For each state of the whole: all that it leads to lie before this. */
    size_t horizon;    /* The same for the core. */
    double *times;     /* For each state of the whole, a guess at the time that is spent there. */
    arena *memory, *built;
    fmss_error *error;
} chain_core;

/* It begins with the states that the chain may start in, or else as the whole chain. That needs
 * `first_into`, `killing` and `exits`, and must last. */
fmss_status core_open(const generator *whole, bool is_whole, arena *memory, chain_core *out,
                      fmss_error *error);

static inline size_t core_state(const chain_core *c, size_t number)
{
    return c->is_whole ? number : c->states.items[number];
}

/* Where so much time is spent in each of its states, adds those that seem needed for no more than
 * `allowed` to escape. What escapes is followed for about `span`. It adds at least one if any can
 * be reached, and becomes the whole chain once it has most of that. Its arrays are then all new. */
fmss_status core_grow(chain_core *c, const double *times, double allowed, double span);

/* What escapes in those times. Unless `costs` is NULL, it counts by the cost of the state of the
 * whole that it enters. */
double core_escaped(const chain_core *c, const double *times, const double *costs);

/* Adds slopes by the core's rates and start to those by the whole's. */
void core_add_slopes(const chain_core *c, const double *own, double *slopes);

#endif
