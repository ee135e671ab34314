/* How large a semi-Markov process's answers can grow as one of its numbers turns complex. By
 * Bernstein's theorem, that bounds the error of a polynomial through them. */
#ifndef FMSS_MARKOV_RENEWAL_GROWTH_H
#define FMSS_MARKOV_RENEWAL_GROWTH_H

#include "markov/renewal/semi_markov.h"

/* A box of a process's numbers, and what is asked over it. */
typedef struct renewal_cell {
    const process *source;
    const interval *numbers;

    /* The probabilities up to this time. Or FMSS_STEADY: the chance of each move of `state`, and
     * the mean of its stay as a share of longest_stay. */
    double horizon;
    size_t state;
} renewal_cell;

/* A stay anywhere in the cell is longer with a chance that no double can tell from none. */
double longest_stay(const renewal_cell *cell);

/* Whether a number's coordinate is its logarithm, and not itself. */
bool is_logarithmic(const renewal_cell *cell, size_t number);

/* A bound on the sum of the answers' sizes, where the coordinate of a rate or an argument has its
 * real part in `along`, and an imaginary one of at most `across`. It is infinite if none is known.
 * `room` has 2 + GROWTH_TIMES doubles for each state. */
double growth_bound(const renewal_cell *cell, size_t number, interval along, double across,
                    double *room);

enum {
    GROWTH_TIMES = 48
};

#endif
