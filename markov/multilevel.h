/* One round of an iteration toward the mean times that a chain with killing spends in its states.
 * It only adds, multiplies and divides, and rates that lie many decades apart do not slow it. */
#ifndef FMSS_MARKOV_MULTILEVEL_H
#define FMSS_MARKOV_MULTILEVEL_H

#include "markov/generator.h"

/* Improves `x`, which is not negative, for the chain with `shift` added to each state's killing.
 * That must leave it no traps. It needs `first_into`. */
fmss_status multilevel_improve(const generator *q, double shift, const double *start,
                               arena *scratch, double *x, fmss_error *error);

#endif
