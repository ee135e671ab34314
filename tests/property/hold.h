/* Holds the library's rows against the brute force. */
#ifndef FMSS_TESTS_PROPERTY_HOLD_H
#define FMSS_TESTS_PROPERTY_HOLD_H

#include "tests/property/system_states.h"
#include "tests/property/trial.h"

/* No sampled point lies outside a row of `extension`, and each bound that is not enclosed is
 * attained at its witness. The results must explain, and hold availability. Rows of system states
 * are held only if `states` is not NULL, and then only their probabilities. */
void hold_bounds(const trial *tried, const system_states *states, const fmss_results *results,
                 double tolerance);

#endif
