/* The mean time that a leaky chain spends in each state: the x of x (shift - Q) = start. Nothing is
 * subtracted, so a rare leak keeps its digits. */
#ifndef FMSS_MARKOV_JOINT_RESOLVENT_H
#define FMSS_MARKOV_JOINT_RESOLVENT_H

#include "markov/joint/band.h"

/* Start from `watch` and `error`. It serves one chain after another, and ends with resolvent_close.
 */
typedef struct resolvent {
    monitor *watch;
    fmss_error *error;
    const leaky_chain *q;
    double shift;
    band_factors factors; /* Empty where it iterates. */
    double *before;
    arena memory, scratch;
} resolvent;

/* Readies for about `solve_count` solves. With `shift` added to each leak, `q` has no traps. */
fmss_status resolvent_prepare(resolvent *r, const leaky_chain *q, double shift, size_t solve_count);

/* `x` comes with a guess, which may be zeros. Neither it nor `start` is negative. An iteration ends
 * once it moves by less than the share `tolerance`. */
fmss_status resolvent_apply(resolvent *r, const double *start, double tolerance, double *x);

void resolvent_close(resolvent *r);

#endif
