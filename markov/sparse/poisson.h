/* The chances of the numbers of jumps that count, one after another. */
#ifndef FMSS_MARKOV_SPARSE_POISSON_H
#define FMSS_MARKOV_SPARSE_POISSON_H

#include "fuzzy/interval.h"

/* The chances are right but for a common factor, which `total` shows in the end. */
typedef struct poisson_window {
    double mean, first, last;
    double next, total;
} poisson_window;

/* By the bounds of Chernoff and Bernstein, each side of it has less than the chance `tail`. */
static inline poisson_window poisson_open(double mean, double tail)
{
    const double depth = -log(greater(tail, 1e-250));
    const double first = floor(greater(0, mean - sqrt(2 * mean * depth)));
    const double beyond = depth / 3 + sqrt(depth * depth / 9 + 2 * mean * depth);
    const double log_chance = first - mean + (first > 0 ? first * log(mean / first) : 0);
    return (poisson_window){mean, first, mean > 0 ? ceil(mean + beyond) : 0,
                            exp(lesser(0, greater(log_chance, -640))), 0};
}

/* Call it for each count of jumps in the window, from the first on. */
static inline double poisson_take(poisson_window *w, double jumps)
{
    const double chance = w->next;
    w->total += chance;
    w->next = chance * w->mean / (jumps + 1);
    return chance;
}

#endif
