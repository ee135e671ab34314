/* Transition matrices that carry their derivatives, and their powers.
 *
 * A *row* has the probabilities of some states, and then their derivatives by each of some inputs
 * in turn. A *propagator* has a row for each state that it may start in, and NULL for the others.
 */
#ifndef FMSS_MARKOV_PROPAGATOR_H
#define FMSS_MARKOV_PROPAGATOR_H

#include "markov/generator.h"

typedef double *const *propagator;

/* The shape of the rows, and what their work needs. */
typedef struct row_space {
    size_t state_count, size;
    arena *memory;
    monitor *watch;
    fmss_error *error;
} row_space;

/* `out` is not `row`. The rows of `by` start `offset` numbers past its pointers. */
void row_propagate(const row_space *rows, const double *row, propagator by, size_t offset,
                   double *out);

/* Makes its probabilities sum to 1, and each input's derivatives to 0. */
void row_normalize(const row_space *rows, double *row);

/* With zeroed rows for the same states as `like`, or for all if that is NULL. */
fmss_status propagator_new(const row_space *rows, propagator like, propagator *out);

/* Nothing is subtracted from a probability, so a small one keeps its digits. */
fmss_status propagator_square(const row_space *rows, propagator half, propagator out);

/* A chain with constant rates, and the powers of a step that it has needed so far. Start from the
 * first three. */
typedef struct constant_flow {
    row_space rows;
    const generator *q;
    const double *slopes; /* For each input, those of all the rates. */
    LIST(propagator) powers;
    double *term, *next; /* Rows. */
} constant_flow;

/* Moves a row on by a time, to rounding however stiff the chain is. No bit depends on the calls
 * before. */
fmss_status flow_advance(constant_flow *flow, double time, double *row);

#endif
