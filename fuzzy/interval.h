/* Closed intervals. Each operation encloses its true range, to rounding; ends may be infinite. */
#ifndef FMSS_FUZZY_INTERVAL_H
#define FMSS_FUZZY_INTERVAL_H

#include <math.h>
#include <stdbool.h>

typedef struct interval {
    double low, high;
} interval;

#define WHOLE_LINE ((interval){-(double)INFINITY, (double)INFINITY})

/* One end of an interval, and so one of two bounds. */
typedef enum side {
    LOWER,
    UPPER
} side;

static inline side opposite(side end)
{
    return end == LOWER ? UPPER : LOWER;
}

static inline double lesser(double a, double b)
{
    return b < a ? b : a;
}

static inline double greater(double a, double b)
{
    return b > a ? b : a;
}

static inline interval interval_point(double x)
{
    return (interval){x, x};
}

static inline double interval_end(interval a, side end)
{
    return end == LOWER ? a.low : a.high;
}

/* Whether `a` lies beyond `b` toward that end. */
static inline bool is_further(side end, double a, double b)
{
    return end == LOWER ? a < b : a > b;
}

static inline interval interval_not_negative(interval a)
{
    return (interval){greater(0, a.low), greater(0, a.high)};
}

static inline double interval_middle(interval a)
{
    return a.low == a.high ? a.low : a.low / 2 + a.high / 2;
}

static inline double interval_clamp(interval a, double x)
{
    return lesser(greater(x, a.low), a.high);
}

/* The greatest absolute value. */
static inline double interval_magnitude(interval a)
{
    return greater(fabs(a.low), fabs(a.high));
}

static inline bool interval_contains(interval outer, interval inner)
{
    return outer.low <= inner.low && inner.high <= outer.high;
}

static inline bool interval_holds(interval a, double x)
{
    return a.low <= x && x <= a.high;
}

static inline interval interval_hull(interval a, interval b)
{
    return (interval){lesser(a.low, b.low), greater(a.high, b.high)};
}

/* Of two that enclose one number. Where rounding has parted them, it is a point of `b`. */
static inline interval interval_meet(interval a, interval b)
{
    const double low = interval_clamp(b, a.low);
    return (interval){low, greater(low, interval_clamp(b, a.high))};
}

/* As interval_multiply, for inner loops in which all ends are finite. */
static inline interval finite_product(interval a, interval b)
{
    const double p[] = {a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high};
    return (interval){lesser(lesser(p[0], p[1]), lesser(p[2], p[3])),
                      greater(greater(p[0], p[1]), greater(p[2], p[3]))};
}

static inline interval interval_negate(interval a)
{
    return (interval){-a.high, -a.low};
}

interval interval_add(interval a, interval b);
interval interval_subtract(interval a, interval b);
interval interval_multiply(interval a, interval b);
interval interval_abs(interval a);

/* These three enclose the values at the points where they are defined. */
interval interval_divide(interval a, interval b);
interval interval_power(interval base, interval exponent);
interval interval_log(interval a);

#endif
