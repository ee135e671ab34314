/* The probability of an event as an uncertain variable. */
#ifndef FMSS_ANALYSIS_UNCERTAIN_PROBABILITY_H
#define FMSS_ANALYSIS_UNCERTAIN_PROBABILITY_H

#include "analysis/uncertain/variable.h"
#include "ugf/circuit.h"

/* A set of joint states, or with no `goal` one state of one unit. */
typedef struct event {
    const objective *goal;
    size_t component, state;
} event;

/* At the workspace's one time. */
fmss_status variable_of_probability(event what, variable *out);

#endif
