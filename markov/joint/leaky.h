/* A sparse chain whose states leak probability, which never comes back. */
#ifndef FMSS_MARKOV_JOINT_LEAKY_H
#define FMSS_MARKOV_JOINT_LEAKY_H

#include <stdint.h>

#include "base/arena.h"

/* The edges into state j are those from first[j] up to first[j + 1]. None is a loop. */
typedef struct leaky_chain {
    size_t state_count;
    const uint32_t *first, *from;
    double *rates; /* For each edge. */
    double *leaks; /* For each state. */
    double *exits; /* For each state, the sum of the rates of the edges that leave it. */
} leaky_chain;

static inline size_t leaky_edge_count(const leaky_chain *q)
{
    return q->first[q->state_count];
}

/* The flow into a state, where the states hold `x`. */
static inline double leaky_inflow(const leaky_chain *q, const double *x, size_t state)
{
    double sum = 0;
    for (size_t e = q->first[state]; e < q->first[state + 1]; e++)
        sum += x[q->from[e]] * q->rates[e];
    return sum;
}

/* Allocates zeroed rates, leaks and exits for a chain that has its edges. */
fmss_status leaky_open(leaky_chain *q, arena *memory, fmss_error *error);

void leaky_sum_exits(const leaky_chain *q);

/* The sum of `x` over the states, and the flow that leaks from it. */
double leaky_mass(const leaky_chain *q, const double *x);
double leaky_loss(const leaky_chain *q, const double *x);

/* Marks the traps: the states from which no path of positive rates leads to a leak. */
fmss_status leaky_traps(const leaky_chain *q, arena *memory, bool **out, fmss_error *error);

/* Whether such a path leads to a trap from a state where `start` is positive. */
fmss_status leaky_reaches(const leaky_chain *q, const double *start, const bool *traps,
                          arena *scratch, bool *reaches, fmss_error *error);

#endif
