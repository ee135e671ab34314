#include "fuzzy/interval.h"

/* Opposite infinities leave an end unknown, and so unbounded. */
static interval widened(double low, double high)
{
    return (interval){isnan(low) ? WHOLE_LINE.low : low, isnan(high) ? WHOLE_LINE.high : high};
}

/* An infinite end is never reached, so zero times it is zero. */
static double times(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

static interval hull_of_four(double a, double b, double c, double d)
{
    return (interval){lesser(lesser(a, b), lesser(c, d)), greater(greater(a, b), greater(c, d))};
}

interval interval_add(interval a, interval b)
{
    return widened(a.low + b.low, a.high + b.high);
}

interval interval_subtract(interval a, interval b)
{
    return interval_add(a, interval_negate(b));
}

interval interval_multiply(interval a, interval b)
{
    return hull_of_four(times(a.low, b.low), times(a.low, b.high), times(a.high, b.low),
                        times(a.high, b.high));
}

interval interval_abs(interval a)
{
    return (interval){greater(0, greater(a.low, -a.high)), interval_magnitude(a)};
}

interval interval_divide(interval a, interval b)
{
    if ((b.low < 0 && b.high > 0) || (b.low == 0 && b.high == 0))
        return WHOLE_LINE;
    if (b.high <= 0) {
        a = interval_negate(a);
        b = interval_abs(b);
    }
    const double nearest = fabs(b.low);
    return widened(a.low == 0 ? 0 : a.low / (a.low < 0 ? nearest : b.high),
                   a.high == 0 ? 0 : a.high / (a.high > 0 ? nearest : b.high));
}

static interval whole_power(interval base, double exponent)
{
    if (exponent < 0)
        return interval_divide(interval_point(1), whole_power(base, -exponent));
    if (fmod(exponent, 2) == 0)
        base = interval_abs(base);
    return (interval){pow(base.low, exponent), pow(base.high, exponent)};
}

interval interval_power(interval base, interval exponent)
{
    if (exponent.low == exponent.high && exponent.low == floor(exponent.low))
        return whole_power(base, exponent.low);
    if (base.high < 0 || (base.low < 0 && exponent.low < exponent.high))
        return WHOLE_LINE;
    const double low = greater(0, base.low);
    return hull_of_four(pow(low, exponent.low), pow(low, exponent.high),
                        pow(base.high, exponent.low), pow(base.high, exponent.high));
}

interval interval_log(interval a)
{
    return a.high <= 0 ? WHOLE_LINE : (interval){log(greater(0, a.low)), log(a.high)};
}
