/* A chain at one point of its unknowns: plain numbers, which every way of solving it starts from.
 *
 * Each way gives the states' `probabilities`, or the `slopes` of sum(weights[s] * probabilities[s])
 * by each rate and then by each initial probability. */
#ifndef FMSS_MARKOV_GENERATOR_H
#define FMSS_MARKOV_GENERATOR_H

#include "base/monitor.h"
#include "markov/chain.h"

/* Every number is finite, and none is negative. */
typedef struct generator {
    size_t state_count, transition_count;
    const transition *transitions;
    const double *rates;   /* For each transition. */
    const double *initial; /* For each state. */
    const double *exits;   /* For each state, the sum of the rates that leave it. */
    double fastest;        /* The greatest of those. */
    double *law_scratch;   /* For tape_gradient on the chain's `law`, also where it ages. */
    monitor *watch;        /* NULL, unless the caller sets one for a large chain to poll. */
} generator;

/* Evaluates the chain's law, with the arrays in `scratch`. A number that rounding took below zero
 * becomes zero; one that is truly negative, or not finite, is refused. */
fmss_status generator_at(const process *source, const double *point, arena *scratch, generator *out,
                         fmss_error *error);

/* The same when the clocks read `now`, which generator_at takes to be 0. */
fmss_status generator_at_instant(const process *source, const double *point, instant now,
                                 arena *scratch, generator *out, fmss_error *error);

#endif
