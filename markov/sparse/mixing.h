/* Anderson's mixing for an iteration on numbers that are not negative. It works on their ratios, so
 * the smallest counts as much as the largest, and none changes its sign. */
#ifndef FMSS_MARKOV_SPARSE_MIXING_H
#define FMSS_MARKOV_SPARSE_MIXING_H

#include "base/arena.h"

enum {
    MIXED_ROUNDS = 6
};

/* Numbers below this count as equal. */
#define FAINT 1e-250

typedef struct mixer {
    size_t size;  /* A multiple of 8. */
    size_t count; /* Of the rounds since it last forgot. */
    double least; /* The least sum of the squares of a round's changes since then. */
    float *change, *push;
    float *of_changes[MIXED_ROUNDS], *of_results[MIXED_ROUNDS]; /* From one round to the next. */
    double products[MIXED_ROUNDS][MIXED_ROUNDS];                /* Of the first with each other. */
} mixer;

fmss_status mixer_open(size_t size, arena *memory, mixer *out, fmss_error *error);

static inline void mixer_forget(mixer *m)
{
    m->count = 0;
}

/* Takes note of a round, and gives the greatest share by which it changed a number. */
double mixer_note(mixer *m, const double *before, const double *after);

/* Moves the result of that round on, to where the last few say that the changes end. */
void mixer_push(mixer *m, double *after);

#endif
