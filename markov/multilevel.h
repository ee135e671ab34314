/* Sweeps of Gauss and Seidel soon settle how time is shared among states that fast transitions
 * join, and hardly ever how it is shared between such basins. So each basin becomes one state of a
 * coarser chain, whose answer rescales it. That only adds, multiplies and divides, and rates that
 * lie many decades apart do not slow it. */
#ifndef FMSS_MARKOV_MULTILEVEL_H
#define FMSS_MARKOV_MULTILEVEL_H

#include "markov/generator.h"

/* Keeps every state a share of its basin. */
#define LEAST_TIME 1e-250

/* A guess at the x of x (shift - Q) = start. The chain needs `first_into`. */
typedef struct multilevel_stage {
    const generator *q;
    double shift;
    const double *start;
    double *x;
} multilevel_stage;

/* Rescales each basin of a guess that is above 0. */
fmss_status multilevel_rescale(const multilevel_stage *fine, arena *memory, fmss_error *error);

/* The same between two sweeps, for any guess that is not negative. */
fmss_status multilevel_improve(const multilevel_stage *at, arena *memory, fmss_error *error);

#endif
