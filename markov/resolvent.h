/* The mean time that a chain with killing spends in each state: the x of x (shift - Q) = start. By
 * elimination where that is cheap, and else by iteration. Neither subtracts, so a rare killing
 * keeps its digits. */
#ifndef FMSS_MARKOV_RESOLVENT_H
#define FMSS_MARKOV_RESOLVENT_H

#include "markov/elimination.h"

/* Start from the first three fields. The chain needs `first_into`. Each solve resets `scratch`. */
typedef struct resolvent {
    const generator *q;
    arena *memory, *scratch;

    double shift;
    bool iterates;
    elimination factors;
} resolvent;

/* Readies for about `solve_count` solves at the rates that the chain has now. With `shift` added to
 * each state's killing, it has no traps. */
fmss_status resolvent_prepare(resolvent *r, double shift, size_t solve_count, fmss_error *error);

/* `x` comes with a guess, which may be zeros. Neither it nor `start` is negative. An iteration ends
 * once it moves by less than the share `tolerance`. */
fmss_status resolvent_apply(const resolvent *r, const double *start, double tolerance, double *x,
                            fmss_error *error);

#endif
