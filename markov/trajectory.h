/* A chain followed through its maintenances, to many times at once. */
#ifndef FMSS_MARKOV_TRAJECTORY_H
#define FMSS_MARKOV_TRAJECTORY_H

#include "markov/kolmogorov.h"

/* Fills a row for each of the times, which come in any order; FMSS_STEADY is passed over. No bit
 * of a row depends on the other times. Where no rate uses the mission time, the work grows with
 * the logarithm of the number of periods. */
fmss_status trajectory_follow(ode_solver *integrator, const kolmogorov_request *request,
                              size_t time_count, const double *times, arena *scratch, double *rows,
                              fmss_error *error);

#endif
