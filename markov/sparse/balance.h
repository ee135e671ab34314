/* The linear equations of a large chain whose every state leads to a killing, with a proved error.
 *
 * FORWARD they are x (-Q) = b: the time that a start spends in each state. BACKWARD they are
 * (-Q) x = b: the reward that each state gathers. The proof holds for each state apart, so the
 * smallest number has as many digits as the largest. It needs the killing to come within about 1e8
 * jumps, so callers cut the chain at a likely state. */
#ifndef FMSS_MARKOV_SPARSE_BALANCE_H
#define FMSS_MARKOV_SPARSE_BALANCE_H

#include "markov/elimination.h"
#include "markov/sparse/slices.h"

/* The share by which a number may be off, where rounding stands in the way of what was asked. */
#define LOOSEST_BALANCE 1e-7

/* Start from the first five fields. The chain needs `first_into`, `killing` and `exits`. */
typedef struct balance {
    const generator *q;
    size_t root; /* Where the chain was cut. Sweeps go away from it, and back. */
    arena *memory;
    fmss_error *error;

    /* 0, or a FORWARD solve ends once some state is left more often than this, and sets `overran`.
     * Nothing is then proved. */
    double most_visits;
    bool overran;

    double work; /* In products, since the caller last took it. */
    bool estimates, eliminates, factored;
    elimination factors;
    struct balance_iteration *iteration;
    double *parts; /* Room for balance_rewards. */
} balance;

/* Tells it that the rates have changed. */
void balance_renew(balance *b);

/* `x` comes with a guess, which may be zeros. Neither it nor `source` is negative. Each number is
 * right to the share `tolerance`, or to 1e-240. `*reached` is the share that was proved, and may be
 * NULL. With MESSAGE_NEEDS_SIMULATION it refuses equations that it cannot settle. */
fmss_status balance_solve(balance *b, heading way, const double *source, double tolerance,
                          double *x, double *reached);

/* FORWARD, until a round changes no number by more than this share. Nothing is proved. */
fmss_status balance_estimate(balance *b, const double *source, double change, double *x);

/* BACKWARD, for rewards of either sign, which `values` holds and which it replaces. Unless `doubts`
 * is NULL, that gets how far each may be off. */
fmss_status balance_rewards(balance *b, double tolerance, double *values, double *doubts);

#endif
