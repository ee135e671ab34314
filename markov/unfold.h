/* A small explored space, written out as the chain of one unit. */
#ifndef FMSS_MARKOV_UNFOLD_H
#define FMSS_MARKOV_UNFOLD_H

#include "markov/joint_space.h"

/* It has the states of the space, which has no fatal moves, and the inputs of the space's law. */
fmss_status space_unfold(const joint_space *space, const char *name, arena *memory, process *out,
                         fmss_error *error);

#endif
