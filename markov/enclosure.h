/* Enclosures of a chain's probabilities at one time, and of their slopes. */
#ifndef FMSS_MARKOV_ENCLOSURE_H
#define FMSS_MARKOV_ENCLOSURE_H

#include "markov/process.h"

/* As process_enclose and process_enclose_slope. */
void chain_enclose(process_box at, interval *probabilities);
interval chain_enclose_slope(process_box at, const interval *probabilities, const interval *weights,
                             size_t output);

#endif
