/* The quick random numbers of one history: SplitMix64, a function of a counter, which starts where
 * the history's own stream puts it. */
#ifndef FMSS_ANALYSIS_SIMULATION_DICE_H
#define FMSS_ANALYSIS_SIMULATION_DICE_H

#include <stddef.h>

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

/* From the high 52 bits, and never 0 or 1. */
static inline double bits_uniform(uint64_t bits)
{
    return ((double)(int64_t)(bits >> 12) + 0.5) * 0x1p-52;
}

static inline double dice_uniform(dice *d)
{
    return bits_uniform(dice_bits(d));
}

enum {
    LAYER_COUNT = 256
};

/* Marsaglia and Tsang's cover of the exponential density by layers of equal area. */
typedef struct ziggurat {
    double widths[LAYER_COUNT + 1];
} ziggurat;

void ziggurat_fill(ziggurat *out);

/* Finishes a draw that fell where its layer may stand out, with numbers of its own. */
double ziggurat_edge(const ziggurat *layers, size_t layer, double x, uint64_t seed);

/* Of mean 1, and never 0. It always takes one number, so that common ones stay in step. */
static inline double dice_exponential(dice *d, const ziggurat *layers)
{
    const uint64_t bits = dice_bits(d);
    const size_t layer = bits % LAYER_COUNT;
    const double x = bits_uniform(bits) * layers->widths[layer];
    return x < layers->widths[layer + 1] ? x : ziggurat_edge(layers, layer, x, bits);
}

/* One of 0 to count - 1, from the high half of some bits. */
static inline uint32_t bits_below(uint64_t bits, uint32_t count)
{
    return (uint32_t)((bits >> 32) * count >> 32);
}

#endif
