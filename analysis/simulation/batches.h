/* What some histories came to, batch by batch, and the estimates that follow from that. */
#ifndef FMSS_ANALYSIS_SIMULATION_BATCHES_H
#define FMSS_ANALYSIS_SIMULATION_BATCHES_H

#include "analysis/sampling/tally.h"

typedef struct batch_means {
    uint64_t history_count;
    size_t batch_count, reading_count;
    double *means; /* For each batch, each reading. */
} batch_means;

/* The batches depend on the two counts alone. The means start as 0. */
fmss_status batches_open(uint64_t history_count, size_t reading_count, arena *memory,
                         batch_means *out, fmss_error *error);

/* Its histories run up to the first of the next. */
static inline uint64_t batch_first(const batch_means *all, size_t batch)
{
    return all->history_count * batch / all->batch_count;
}

static inline double *batch_mean(const batch_means *all, size_t batch, size_t reading)
{
    return &all->means[batch * all->reading_count + reading];
}

/* The error comes from the differences between neighbours, so that it also holds where each batch
 * has a stratum of its own. It is 0 if all gave the same, or one gave infinity. */
estimate batches_read(const batch_means *all, size_t reading);

/* Makes each reading its ratio to the same of `divisors`, with that ratio's error to first order.
 * False if one of those is not above 0. */
bool batches_divide(const batch_means *all, const batch_means *divisors);

/* Shifts and scales a reading so that it is `wanted`. It goes on varying with others as it did. */
void batches_fit(const batch_means *all, size_t reading, estimate wanted);

/* Adds a multiple of others with the same counts. */
void batches_add(const batch_means *all, double weight, const batch_means *others);

/* The first reading less the second, paired by batch. Both have the same counts. */
estimate batches_difference(const batch_means *a, size_t of_a, const batch_means *b, size_t of_b);

#endif
