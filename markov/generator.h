/* A chain at one instant and one point of its unknowns, be it a component's or a joint chain: plain
 * numbers, which every way of solving it starts from.
 *
 * Each way gives the states' `probabilities`, or the `slopes` of sum(weights[s] * probabilities[s])
 * by each rate and then by each initial probability. Slopes come zeroed, and need a chain with no
 * killing. */
#ifndef FMSS_MARKOV_GENERATOR_H
#define FMSS_MARKOV_GENERATOR_H

#include "markov/law.h"

/* A smaller chance of escaping the killing counts as none. */
#define VANISHED 1e-200

/* Every number is finite, and none is negative. */
typedef struct generator {
    size_t state_count, transition_count;
    const transition *transitions;
    const uint32_t *first_into; /* NULL, or where those into each state begin, and the last end. */
    double *rates;              /* For each transition. */
    double *killing;            /* NULL, or each state's rate of leaving the chain for good. */
    double *initial;            /* For each state. */
    double *exits;              /* For each state, the sum of all the rates that leave it. */
    double fastest;             /* The greatest of those. */
    double *law_scratch;        /* For tape_gradient on a process's `law`, also where it ages. */
    monitor *watch;             /* NULL, unless the caller sets one for a large chain to poll. */
    size_t threads;             /* That markov/sparse/ may use; 0 stands for 1. */
} generator;

/* Evaluates a process's law when its clocks read `now`, with the arrays in `scratch`. A number that
 * rounding took below zero becomes zero; one that is truly negative, or not finite, is refused. */
fmss_status generator_at_instant(const process *source, const double *point, instant now,
                                 arena *scratch, generator *out, fmss_error *error);

/* The same for a process that does not age. */
static inline fmss_status generator_at(const process *source, const double *point, arena *scratch,
                                       generator *out, fmss_error *error)
{
    return generator_at_instant(source, point, (instant){0, 0}, scratch, out, error);
}

/* Allocates zeroed rates, killing, initial probabilities and exits for one that has its counts. */
fmss_status generator_allocate(generator *q, arena *memory, fmss_error *error);

/* Sets `exits` and `fastest` from the rates and the killing. */
void generator_sum_exits(generator *q);

/* The sum of `x` over the states, and the flow that the killing takes from it. */
double generator_mass(const generator *q, const double *x);
double generator_loss(const generator *q, const double *x);

size_t generator_likeliest_start(const generator *q);

/* Adds to a list of `count` marked states all that are not marked, and from which a path of
 * positive rates leads to one of those from `first` on, the nearest first. Marks them, and gives
 * the new count. It needs `first_into`. */
size_t generator_upstream(const generator *q, bool *marked, uint32_t *list, size_t first,
                          size_t count);

/* Marks the traps: the states from which no path of positive rates leads to a killing. Says whether
 * such a path leads to one from the start. It needs `first_into`. */
fmss_status generator_traps(const generator *q, arena *memory, bool **traps, bool *reached,
                            fmss_error *error);

#endif
