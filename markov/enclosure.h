/* Enclosures of a chain's probabilities at one time, and of their slopes, from those of its law's
 * outputs. They are tight for a chain that has not moved, for an untimed one of two states, and in
 * the limit of one that moves only between neighbours. For any other they are safe, and say little.
 */
#ifndef FMSS_MARKOV_ENCLOSURE_H
#define FMSS_MARKOV_ENCLOSURE_H

#include "markov/chain.h"

typedef struct process_box {
    const process *source;
    double time;
    const interval *outputs; /* Of its law. */
} process_box;

/* Fills an interval for each state. */
void process_enclose(process_box at, interval *probabilities);

/* Encloses the slope of sum(weights[s] * probability[s]) by output number `output`. The weights
 * are not negative, and `probabilities` are from process_enclose. */
interval process_enclose_slope(process_box at, const interval *probabilities,
                               const interval *weights, size_t output);

#endif
