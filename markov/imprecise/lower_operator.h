/* One jump of an imprecise chain, in which every state takes the rates that are worst for it. */
#ifndef FMSS_MARKOV_IMPRECISE_LOWER_OPERATOR_H
#define FMSS_MARKOV_IMPRECISE_LOWER_OPERATOR_H

#include <stddef.h>

enum {
    LANES = 4,
    GROUP = 3 /* A state has one floors, or two, or whole groups of so many. */
};

/* Two intervals, each with its high end negated, so that all four ends are least values. A state
 * has some of these: its range and its centre in the first, and its slopes in the rest. */
typedef struct floors {
    double end[LANES];
} floors;

/* Places are in a table of floors. */
typedef struct jump_link {
    size_t to;
    double chances[2][2]; /* The least and the greatest: each over the box, and at the centre. */
} jump_link;

/* For the least and the greatest slope of a chance: what it makes of the least gain of its link at
 * the centre, and of the least loss. */
typedef struct jump_payment {
    size_t to, into; /* The second is among those of its state. */
    floors of_gain[2], of_loss[2];
} jump_payment;

typedef struct jump_table {
    size_t width, size; /* In floors: for a state, and for all. */

    /* State by state, with where those of each end. */
    jump_link *links, **link_ends;
    jump_payment *payments, **payment_ends;

    floors *now, *next, *sum;
} jump_table;

/* For each weight in turn, adds that multiple of `now` to `sum`, and takes `now` one jump back. The
 * result is the same on every processor. */
void jumps_take(jump_table *t, size_t count, const double *weights);

#endif
