/* Elimination of a leaky chain's states, one by one, in the manner of Grassmann, Taksar and Heyman:
 * a pivot is a sum of rates, so nothing is subtracted. O(states * width^2). */
#ifndef FMSS_MARKOV_JOINT_BAND_H
#define FMSS_MARKOV_JOINT_BAND_H

#include "base/monitor.h"
#include "markov/joint/leaky.h"

typedef struct band_factors {
    size_t state_count, width;
    double *rates; /* 2 * width + 1 for each state. */
    double *pivots;
} band_factors;

/* The greatest difference between the numbers of an edge's two states. */
size_t band_width(const leaky_chain *q);

/* Of the chain with `shift` added to each leak, which must leave it no traps. */
fmss_status band_factor(const leaky_chain *q, double shift, monitor *watch, arena *memory,
                        band_factors *out, fmss_error *error);

/* Replaces a start by the mean time that it spends in each state. */
void band_solve(const band_factors *factors, double *x);

#endif
