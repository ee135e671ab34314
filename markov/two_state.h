/* The closed form of a chain with two states, at a finite time. */
#ifndef FMSS_MARKOV_TWO_STATE_H
#define FMSS_MARKOV_TWO_STATE_H

#include "markov/generator.h"

/* Both have full relative accuracy, however small. */
void two_state_probabilities(const generator *q, double time, double *probabilities);

void two_state_slopes(const generator *q, double time, const double *weights, double *slopes);

#endif
