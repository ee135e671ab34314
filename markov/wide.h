/* Numbers that are not negative, with the digits of a double and no limit to their size. */
#ifndef FMSS_MARKOV_WIDE_H
#define FMSS_MARKOV_WIDE_H

#include <math.h>
#include <stdbool.h>

/* fraction * 2^(512 * scale). The fraction is 0, or within a factor of 2^256 of one. */
typedef struct wide {
    double fraction;
    int scale;
} wide;

/* `fraction` is finite. */
static inline wide wide_scaled(double fraction, int scale)
{
    for (; fraction >= 0x1p256; scale++)
        fraction *= 0x1p-512;
    for (; fraction < 0x1p-256 && fraction > 0; scale--)
        fraction *= 0x1p512;
    return (wide){fraction, scale};
}

static inline wide wide_from(double x)
{
    return wide_scaled(x, 0);
}

static inline double wide_value(wide x)
{
    return x.scale == 0 ? x.fraction : x.scale < -2 ? 0 : scalbln(x.fraction, 512L * x.scale);
}

static inline bool wide_is_zero(wide x)
{
    return x.fraction == 0;
}

static inline wide wide_add(wide a, wide b)
{
    if (wide_is_zero(a) || wide_is_zero(b))
        return wide_is_zero(a) ? b : a;
    const wide large = a.scale >= b.scale ? a : b;
    const wide small = a.scale >= b.scale ? b : a;
    const double aligned = wide_value((wide){small.fraction, small.scale - large.scale});
    return wide_scaled(large.fraction + aligned, large.scale);
}

static inline wide wide_multiply(wide a, wide b)
{
    return wide_scaled(a.fraction * b.fraction, a.scale + b.scale);
}

/* `b` is not zero. */
static inline wide wide_divide(wide a, wide b)
{
    return wide_scaled(a.fraction / b.fraction, a.scale - b.scale);
}

#endif
