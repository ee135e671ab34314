/* A large chain, seen at the jumps of a Poisson process that is faster than any of its states. */
#ifndef FMSS_MARKOV_SPARSE_JUMPER_H
#define FMSS_MARKOV_SPARSE_JUMPER_H

#include "base/rounds.h"
#include "markov/sparse/slices.h"

/* The jumps are so much faster than the fastest state, and so have no period. */
#define PACE_MARGIN 1.01

typedef struct jumper {
    const generator *q;
    double pace;
    slice_layout layout;
    sliced_matrix moves[2];
    double *stay;   /* For each place, the chance that a jump leaves it there. */
    double *visits; /* The sum of the vectors that the jumps started from. */
    round_record record;
} jumper;

/* It is ready to go FORWARD, and with `both_ways` also BACKWARD. */
fmss_status jumper_open(const generator *q, double pace, bool both_ways, arena *memory, jumper *out,
                        fmss_error *error);

typedef struct jump_run {
    size_t count;
    double *const *vectors; /* Jump k takes number k to number k + 1, counted round the ring. */
    size_t ring;

    /* NULL, or it sees the vector that each jump starts from, while that jump is made. */
    void (*watch)(void *context, size_t jump, const double *vector);
    void *context;
} jump_run;

void jumper_run(jumper *j, jump_run run);

/* The slopes at a finite time, as in markov/generator.h, by the adjoint jumps. What is killed is
 * worth nothing. They leave out counts of jumps that have less than the chance `negligible`. */
fmss_status jumps_slopes(const generator *q, double time, double negligible, const double *weights,
                         arena *memory, double *slopes, fmss_error *error);

#endif
