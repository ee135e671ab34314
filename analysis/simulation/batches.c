#include "analysis/simulation/batches.h"

static const interval BATCH_COUNTS = {32, 256};
static const double MOST_MEANS = 1 << 22;
static const double ROUNDING = 1e-12;

fmss_status batches_open(uint64_t history_count, size_t reading_count, arena *memory,
                         batch_means *out, fmss_error *error)
{
    const double most = interval_clamp(BATCH_COUNTS, MOST_MEANS / (double)reading_count);
    *out = (batch_means){history_count, (size_t)lesser(most, (double)history_count), reading_count,
                         NULL};
    ALLOCATE(out->means, out->batch_count * reading_count, memory, error);
    return FMSS_OK;
}

static double mean_of(const batch_means *all, size_t batch, size_t reading)
{
    return all == NULL ? 0 : *batch_mean(all, batch, reading);
}

estimate batches_difference(const batch_means *a, size_t of_a, const batch_means *b, size_t of_b)
{
    const double count = (double)a->history_count;
    double sum = 0;
    double size = 0;
    double squares = 0;
    double last_mean = 0;
    double last_weight = 0;
    for (size_t batch = 0; batch < a->batch_count; batch++) {
        const double weight = (double)(batch_first(a, batch + 1) - batch_first(a, batch));
        const double mean = mean_of(a, batch, of_a) - mean_of(b, batch, of_b);
        sum += weight * mean;
        size = greater(size, fabs(mean_of(a, batch, of_a)));
        squares += (mean - last_mean) * (mean - last_mean) * (weight * last_weight) /
                   (weight + last_weight);
        last_mean = mean;
        last_weight = weight;
    }
    const double variance = squares / greater((double)a->batch_count - 1, 1);
    const bool varies = isfinite(sum) && sqrt(variance) > ROUNDING * size;
    return (estimate){sum / count, varies ? sqrt(variance / count) : 0};
}

estimate batches_read(const batch_means *all, size_t reading)
{
    return batches_difference(all, reading, NULL, 0);
}

bool batches_divide(const batch_means *all, const batch_means *divisors)
{
    for (size_t reading = 0; reading < all->reading_count; reading++) {
        const double divisor = batches_read(divisors, reading).value;
        if (!(divisor > 0))
            return false;
        const double ratio = batches_read(all, reading).value / divisor;
        for (size_t batch = 0; batch < all->batch_count; batch++) {
            double *own = batch_mean(all, batch, reading);
            *own = ratio + (*own - ratio * mean_of(divisors, batch, reading)) / divisor;
        }
    }
    return true;
}

void batches_fit(const batch_means *all, size_t reading, estimate wanted)
{
    const bool is_flat = batches_read(all, reading).error == 0;
    for (size_t batch = 0; is_flat && batch < all->batch_count; batch++)
        *batch_mean(all, batch, reading) = (double)(batch % 2);
    const estimate now = batches_read(all, reading);
    const double scale = now.error > 0 ? wanted.error / now.error : 0;
    for (size_t batch = 0; batch < all->batch_count; batch++) {
        double *own = batch_mean(all, batch, reading);
        *own = wanted.value + scale * (*own - now.value);
    }
}

void batches_add(const batch_means *all, double weight, const batch_means *others)
{
    for (size_t i = 0; i < all->batch_count * all->reading_count; i++)
        all->means[i] += weight * others->means[i];
}
