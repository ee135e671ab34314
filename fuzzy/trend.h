/* What is proved about how one quantity moves as another rises. */
#ifndef FMSS_FUZZY_TREND_H
#define FMSS_FUZZY_TREND_H

#include "fuzzy/interval.h"

/* Two bits: it may rise, it may fall. */
typedef enum trend {
    FLAT = 0,
    RISING = 1,
    FALLING = 2,
    MIXED = 3
} trend;

static inline trend trend_of_slope(interval slope)
{
    return (trend)((slope.high <= 0 ? FLAT : RISING) | (slope.low >= 0 ? FLAT : FALLING));
}

static inline interval slopes_of_trend(trend a)
{
    return (interval){a & FALLING ? WHOLE_LINE.low : 0, a & RISING ? WHOLE_LINE.high : 0};
}

/* Of two effects together. */
static inline trend trend_join(trend a, trend b)
{
    return (trend)(a | b);
}

static inline trend trend_reverse(trend a)
{
    return a == RISING ? FALLING : a == FALLING ? RISING : a;
}

/* Of an effect that passes through another. */
static inline trend trend_chain(trend outer, trend inner)
{
    return trend_join(outer & RISING ? inner : FLAT, outer & FALLING ? trend_reverse(inner) : FLAT);
}

/* The end of a cause at which an effect that is not MIXED takes its bound `end`. */
static inline side trend_side(trend effect, side end)
{
    return effect == FALLING ? opposite(end) : end;
}

#endif
