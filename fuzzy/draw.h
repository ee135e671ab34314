/* Random draws, which depend only on a seed and on what they are for, so on no order of work. Each
 * sampler is exact: an inversion, or a rejection method. */
#ifndef FMSS_FUZZY_DRAW_H
#define FMSS_FUZZY_DRAW_H

#include <stdint.h>

#include "fuzzy/duration.h"

/* The numbers of one source of chance in one draw. */
typedef struct stream {
    uint64_t seed, draw;
    uint32_t source;
    uint32_t taken; /* How many it has given. */
    double spare;
} stream;

static inline stream stream_of(uint64_t seed, uint64_t draw, uint32_t index)
{
    return (stream){.seed = seed, .draw = draw, .source = index};
}

/* Uniform, and never 0 or 1. */
double stream_uniform(stream *numbers);

double distribution_draw(const distribution *variable, stream *numbers);

double duration_draw(random_time time, stream *numbers);

/* A draw from the density that a fuzzy number's membership function is once rescaled. */
double fuzzy_draw(const fuzzy_number *number, stream *numbers);

#endif
