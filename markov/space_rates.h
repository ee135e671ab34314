/* The generator of a joint space. Its fatal moves are its killing. */
#ifndef FMSS_MARKOV_SPACE_RATES_H
#define FMSS_MARKOV_SPACE_RATES_H

#include "markov/generator.h"
#include "markov/joint_space.h"

/* It starts nowhere, and has no rates until they are set. */
fmss_status space_generator(const joint_space *space, arena *memory, generator *out,
                            fmss_error *error);

/* From a rate for each of the space's moves. */
void space_set_rates(const joint_space *space, const double *rates, generator *q);

#endif
