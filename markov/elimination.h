/* Sparse elimination in the manner of Grassmann, Taksar and Heyman. States are taken out in turn,
 * and whatever led into one is sent on to where it leads. A pivot is a sum of rates, so nothing is
 * subtracted, and wide numbers keep underflow from posing as zero. */
#ifndef FMSS_MARKOV_ELIMINATION_H
#define FMSS_MARKOV_ELIMINATION_H

#include "markov/generator.h"
#include "markov/wide.h"

/* A wide number, and the turn of the state that it leads to. */
typedef struct reduced_link {
    double fraction;
    int scale;
    uint32_t turn;
} reduced_link;

/* A state at its turn. One that leads nowhere by then is the root of a closed class. */
typedef struct reduced_state {
    /* From `earlier`, its rates into states that went before it, as they were at their turns. From
     * `later` up to `end`, its chances of going on to those that remain. */
    const reduced_link *earlier, *later, *end;
    wide exit;   /* The rate of leaving it; zero for a root. */
    wide killed; /* The chance that it is left for no state that remains. */
} reduced_state;

typedef struct elimination {
    const generator *q;
    uint32_t *order, *turn; /* The state at each turn, and the turn of each state. */
    double size, work;      /* At most so many links, and about so many products to find them. */
    reduced_state *states;  /* By turn. */

    arena *memory;
    uint32_t *first, *touching; /* For each state, the transitions that start or end there. */
    reduced_link *links;
    wide *row;
    uint32_t *filled;
    double *x;
} elimination;

static inline wide link_value(const reduced_link *link)
{
    return (wide){link->fraction, link->scale};
}

/* Finds an order that adds few links, and its cost. O(transitions). */
fmss_status elimination_open(const generator *q, arena *memory, elimination *out,
                             fmss_error *error);

/* For the rates that the chain has now, with `shift` added to each state's killing. */
fmss_status elimination_factor(elimination *e, double shift, fmss_error *error);

/* Where there is no root, each replaces b by x. The first solves x (shift - Q) = b: the time that a
 * start spends in each state. The second solves (shift - Q) x = b: the reward that each gathers. */
void elimination_sojourns(const elimination *e, double *vector);
void elimination_rewards(const elimination *e, double *vector);

#endif
