/* The whole life of modules in series. */
#ifndef FMSS_MARKOV_MEAN_LIFE_H
#define FMSS_MARKOV_MEAN_LIFE_H

#include "markov/survival.h"

enum {
    /* A chain that repeats is solved from one cycle if that can start in no more states than this.
     */
    MOST_CYCLE_STARTS = 512,

    /* One constant chain with more states than this goes to markov/sparse/. */
    MOST_DIRECT_STATES = 1000
};

/* The chance that one module which is not timed never fails, from time 0. */
fmss_status endless_life(survival *life, double *out);

/* Whether every module is alive where it may stay so for ever, whatever its later rates. It leaves
 * maintenance out, and holds at any time. */
fmss_status may_never_fail(survival *life, bool *out);

/* The error for a mean life that is finite, and too large for a double. */
fmss_status too_long_a_life(const survival *life);

/* As modules_mttf, for modules at time 0 that may work then. */
fmss_status mean_life(survival *life, double *out);

#endif
