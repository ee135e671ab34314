/* The first fatal move of a joint space. Each group starts from its chain's initial probabilities,
 * and a start outside the space is a failure at time 0. `point` has every unknown of the model. */
#ifndef FMSS_MARKOV_JOINT_FIRST_FAILURE_H
#define FMSS_MARKOV_JOINT_FIRST_FAILURE_H

#include "markov/joint/space.h"

/* The chance of none up to `time`. That may be FMSS_STEADY if no chain is timed. */
fmss_status joint_reliability(const joint_space *space, const double *point, double time,
                              monitor *watch, double *out, fmss_error *error);

/* The mean time to it: infinite if and only if it may never come. Where chains are timed and that
 * cannot be told, or it is too far off to follow them there, it is refused. */
fmss_status joint_mttf(const joint_space *space, const double *point, monitor *watch, double *out,
                       fmss_error *error);

#endif
