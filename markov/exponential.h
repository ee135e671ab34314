/* A chain at a finite time, by the matrix exponential: the uniformisation series over a short
 * step, squared until the step is the whole time. O(states^3 * log(fastest * time)). */
#ifndef FMSS_MARKOV_EXPONENTIAL_H
#define FMSS_MARKOV_EXPONENTIAL_H

#include "markov/generator.h"

/* For a chain with no killing. Nothing cancels, so each is accurate relative to its own size,
 * however stiff the chain. */
fmss_status exponential_probabilities(const generator *q, double time, arena *scratch,
                                      double *probabilities, fmss_error *error);

/* At about three times the cost, for any number of rates. */
fmss_status exponential_slopes(const generator *q, double time, const double *weights,
                               arena *scratch, double *slopes, fmss_error *error);

/* The chance that some chains all escape their killing, at times that double. */
typedef struct survival_curve {
    size_t count;
    double *alive;
    double copies; /* Of the chain that comes next. */
} survival_curve;

/* Adds a chain that has killing and some state to a curve that starts at `time`, at one squaring
 * for each point. The curve ends early where it has vanished. */
fmss_status exponential_survivals(const generator *q, double time, arena *scratch,
                                  survival_curve *curve, fmss_error *error);

#endif
