/* One round of an iteration toward the mean times that a leaky chain spends in its states. It only
 * adds, multiplies and divides, and rates that lie many decades apart do not slow it. */
#ifndef FMSS_MARKOV_JOINT_MULTILEVEL_H
#define FMSS_MARKOV_JOINT_MULTILEVEL_H

#include "markov/joint/leaky.h"

/* Improves `x`, which is not negative, for the chain with `shift` added to each leak. That must
 * leave it no traps. Keeps nothing in `scratch`. */
fmss_status multilevel_improve(const leaky_chain *q, double shift, const double *start,
                               arena *scratch, double *x, fmss_error *error);

#endif
