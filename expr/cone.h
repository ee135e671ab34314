/* One output of a tape as a tape of its own, so that work on it skips the steps of the others. */
#ifndef FMSS_EXPR_CONE_H
#define FMSS_EXPR_CONE_H

#include "expr/tape.h"

typedef struct tape_cone {
    tape program;     /* Its `unknowns` are the numbers of the whole tape's inputs, in any order. */
    interval *ranges; /* Its scratch, as if tape_enclose had left it. */

    const tape *whole;
    size_t *origins;  /* For each of its steps, that of the whole tape; */
    uint32_t *places; /* and the other way, where it has the step. */
    tape_step *steps;
    uint32_t *arguments;
} tape_cone;

fmss_status cone_open(const tape *whole, arena *memory, tape_cone *out, fmss_error *error);

/* Cuts out one output, over the box that tape_enclose last left in the whole tape's `scratch`. */
void cone_cut(tape_cone *cone, size_t output, const interval *scratch);

#endif
