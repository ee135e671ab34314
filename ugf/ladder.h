/* The k-th highest of many generating functions whose values stand in one order. */
#ifndef FMSS_UGF_LADDER_H
#define FMSS_UGF_LADDER_H

#include "base/arena.h"
#include "ugf/lattice.h"

typedef struct ladder_argument {
    bundle terms;
    const uint32_t *rungs; /* The place of each term's value in the order. */
} ladder_argument;

/* It has one output for each rung. */
typedef struct ladder {
    size_t rung_count;
    const ladder_argument *arguments;

    size_t term_count;
    const struct ladder_term *terms; /* Those of all arguments, by rising rung. */

    /* Counts the arguments that reach a rung, or those that miss it if fewer of these decide. */
    lattice count;
    bool counts_misses;
} ladder;

/* Completes a ladder that has its rungs and its arguments. Keeps nothing in `scratch`. */
fmss_status ladder_prepare(ladder *steps, size_t k, size_t argument_count, arena *memory,
                           arena *scratch, fmss_error *error);

/* The doubles of workspace that each pass needs. */
size_t ladder_forward_room(const ladder *steps);
size_t ladder_backward_room(const ladder *steps);

/* The two passes of a circuit, for the outputs that begin at slot `out`. The sum of
 * the outputs up to any rung, or from it, keeps its digits however small it is. */
void ladder_forward(const ladder *steps, double *slots, size_t out, double *room);
void ladder_backward(const ladder *steps, const double *slots, double *adjoints, size_t out,
                     double *room);

#endif
