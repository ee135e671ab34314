/* Why a number is less than proved. */
#ifndef FMSS_MEASURE_CAVEAT_H
#define FMSS_MEASURE_CAVEAT_H

/* Bits, so that a result has the caveats of all that it rests on. */
typedef enum caveat {
    PROVED = 0,
    SEARCHED = 1, /* It is attained, but a search may have missed a wider one. */
    ENCLOSED = 2, /* It was widened, and perhaps no point attains it. */
    SAMPLED = 4
} caveat;

static inline caveat caveat_join(caveat a, caveat b)
{
    return (caveat)(a | b);
}

#endif
