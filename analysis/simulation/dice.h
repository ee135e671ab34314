/* The quick random numbers of one history: SplitMix64, a function of a counter, which starts where
 * the history's own stream puts it. */
#ifndef FMSS_ANALYSIS_SIMULATION_DICE_H
#define FMSS_ANALYSIS_SIMULATION_DICE_H

#include "fuzzy/draw.h"

typedef struct dice {
    uint64_t counter;
} dice;

static inline dice dice_of(stream *numbers)
{
    return (dice){(uint64_t)(stream_uniform(numbers) * 0x1p53) << 11};
}

static inline uint64_t dice_bits(dice *d)
{
    uint64_t bits = d->counter += UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return bits ^ bits >> 31;
}

/* Never 0 or 1. */
static inline double dice_uniform(dice *d)
{
    return ((double)(int64_t)(dice_bits(d) >> 12) + 0.5) * 0x1p-52;
}

/* Of mean 1, and never 0. */
static inline double dice_exponential(dice *d)
{
    return -log(dice_uniform(d));
}

/* One of 0 to count - 1, from the high half of some bits. */
static inline uint32_t bits_below(uint64_t bits, uint32_t count)
{
    return (uint32_t)((bits >> 32) * count >> 32);
}

#endif
