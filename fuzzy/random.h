/* Random numbers that depend only on a seed and on what they are for, so on no order of work. */
#ifndef FMSS_FUZZY_RANDOM_H
#define FMSS_FUZZY_RANDOM_H

#include <stdint.h>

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

#endif
