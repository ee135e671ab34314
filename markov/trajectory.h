/* A chain followed through its maintenances, to many times at once. */
#ifndef FMSS_MARKOV_TRAJECTORY_H
#define FMSS_MARKOV_TRAJECTORY_H

#include "markov/kolmogorov.h"

/* Fills a row for each of the solver's times but FMSS_STEADY. No bit of a row depends on the other
 * times. Where the chain repeats, the work grows with the logarithm of the number of periods. A
 * settled one is refused if it cycles. */
fmss_status trajectory_follow(const kolmogorov_request *request, double *rows, fmss_error *error);

#endif
