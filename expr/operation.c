#include "expr/operation.h"

#include <string.h>

#include "expr/network.h"
#include "fuzzy/duration.h"
#include "fuzzy/gamma.h"

/* ---- At a point ------------------------------------------------------------------------------ */

/* A `stride` of 2 reads one end of each of some intervals. */
static double sum(size_t count, const double *x, size_t stride)
{
    double total = 0;
    double size = 0;
    for (size_t i = 0; i < count; i++) {
        total += x[i * stride];
        size = greater(size, fabs(x[i * stride]));
    }
    return without_residue(total, size);
}

static double stages(size_t count, const double *x)
{
    double duration = 0;
    for (size_t i = 0; i < count; i++)
        duration += x[i] < 0 ? (double)NAN : 1 / fabs(x[i]);
    return 1 / duration;
}

/* Steps down through the distinct values, which are few even where the arguments are many. */
static double kth_highest(size_t k, size_t count, const double *x, size_t stride)
{
    double ceiling = NAN;
    for (size_t passed = 0; passed < k && passed < count;) {
        double highest = WHOLE_LINE.low;
        size_t ties = 0;
        for (size_t i = 0; i < count; i++) {
            const double value = x[i * stride];
            if (isnan(value))
                return value;
            if (value >= ceiling || value < highest)
                continue;
            ties = value == highest ? ties + 1 : 1;
            highest = value;
        }
        ceiling = highest;
        passed += ties;
    }
    return ceiling;
}

static double extreme_of(side end, size_t count, const double *x)
{
    double best = x[0];
    for (size_t i = 1; i < count; i++)
        if (isnan(x[i]) || (end == LOWER ? x[i] < best : x[i] > best))
            best = x[i];
    return best;
}

double operation_value(application f, const double *x)
{
    switch (f.op) {
    case OP_SUM:
        return sum(f.count, x, 1);
    case OP_MIN:
        return extreme_of(LOWER, f.count, x);
    case OP_MAX:
        return extreme_of(UPPER, f.count, x);
    case OP_STAGES:
        return stages(f.count, x);
    case OP_KTH:
        return kth_highest(f.k, f.count, x, 1);
    case OP_PRODUCT:
        return x[0] * x[1];
    case OP_DIVIDE:
        return finite_or_nan(x[0] / x[1]);
    case OP_POWER:
        return finite_or_nan(pow(x[0], x[1]));
    case OP_MARGIN:
        return margin(x[0], x[1]);
    case OP_ABS:
        return fabs(x[0]);
    case OP_SQRT:
        return sqrt(x[0]);
    case OP_EXP:
        return finite_or_nan(exp(x[0]));
    case OP_LOG:
        return finite_or_nan(log(x[0]));
    case OP_GAMMA:
        return finite_or_nan(tgamma(x[0]));
    case OP_POSITIVE_MEAN:
        return positive_normal_mean(x[0], x[1]);
    case OP_STEP:
        return step_up(x[0]);
    case OP_FLOW:
        return network_flow(f.net, x, 1, NULL);
    case OP_IF:
        return branch(x[0], x[1], x[2]);
    default:
        return NAN;
    }
}

/* The value is one of the arguments, and moves with the first that equals it. */
static void follow_one(size_t count, const double *x, double value, double *slope)
{
    for (size_t i = 0; i < count; i++)
        if (x[i] == value) {
            slope[i] = 1;
            return;
        }
}

void operation_gradient(application f, const double *x, double value, double *slope)
{
    memset(slope, 0, f.count * sizeof *slope);
    switch (f.op) {
    case OP_SUM:
        for (size_t i = 0; i < f.count; i++)
            slope[i] = 1;
        break;
    case OP_MIN:
    case OP_MAX:
    case OP_KTH:
        follow_one(f.count, x, value, slope);
        break;
    case OP_STAGES:
        for (size_t i = 0; i < f.count; i++)
            slope[i] = x[i] == 0 ? 1 : value / x[i] * (value / x[i]);
        break;
    case OP_PRODUCT:
        slope[0] = x[1];
        slope[1] = x[0];
        break;
    case OP_DIVIDE:
        slope[0] = 1 / x[1];
        slope[1] = -value / x[1];
        break;
    case OP_POWER:
        slope[0] = x[1] == 0 ? 0 : x[1] * pow(x[0], x[1] - 1);
        slope[1] = x[0] > 0 ? value * log(x[0]) : 0;
        break;
    case OP_MARGIN:
        slope[0] = 1;
        slope[1] = -1;
        break;
    case OP_ABS:
        slope[0] = x[0] < 0 ? -1 : 1;
        break;
    case OP_SQRT:
        slope[0] = 0.5 / value;
        break;
    case OP_EXP:
        slope[0] = value;
        break;
    case OP_LOG:
        slope[0] = 1 / x[0];
        break;
    case OP_GAMMA:
        slope[0] = gamma_function_slope(x[0]);
        break;
    case OP_POSITIVE_MEAN:
        positive_normal_slopes(x[0] / x[1], slope);
        break;
    case OP_FLOW:
        (void)network_flow(f.net, x, 1, slope);
        break;
    case OP_IF:
        slope[x[0] != 0 ? 1 : 2] = 1;
        break;
    default:
        break;
    }
}

static bool ties_with_another(size_t count, const double *x, size_t i)
{
    for (size_t other = 0; other < count; other++)
        if (other != i && margin(x[other], x[i]) == 0)
            return true;
    return false;
}

bool operation_bends(application f, const double *x, double value, size_t i)
{
    switch (f.op) {
    case OP_MIN:
    case OP_MAX:
    case OP_KTH:
    case OP_STAGES:
        return margin(x[i], value) == 0 && ties_with_another(f.count, x, i);
    case OP_POWER:
        return x[0] == 0 && x[1] < 1;
    case OP_ABS:
    case OP_SQRT:
    case OP_STEP:
    case OP_IF:
        return i == 0 && x[0] == 0;
    default:
        return f.op == OP_FLOW;
    }
}

/* ---- Over intervals -------------------------------------------------------------------------- */

static const interval ZERO = {0, 0};
static const interval ONE = {1, 1};
static const interval UP_TO_ONE = {0, 1};
static const interval JUMP_UP = {0, INFINITY};

/* Of an operation that rises with each argument, from its values at their low and high ends.
 * Rounding may swap those, and opposite infinities leave one unknown. */
static interval between(double low, double high)
{
    if (low > high)
        return (interval){high, low};
    return (interval){isnan(low) ? WHOLE_LINE.low : low, isnan(high) ? WHOLE_LINE.high : high};
}

static interval extreme_range(double (*pick)(double, double), size_t count, const interval *x)
{
    interval range = x[0];
    for (size_t i = 1; i < count; i++)
        range = (interval){pick(range.low, x[i].low), pick(range.high, x[i].high)};
    return range;
}

static interval stages_range(size_t count, const interval *x)
{
    interval duration = ZERO;
    for (size_t i = 0; i < count; i++) {
        duration.low += 1 / greater(0, x[i].high);
        duration.high += 1 / greater(0, x[i].low);
    }
    return (interval){1 / duration.high, 1 / duration.low};
}

static interval margin_range(interval a, interval b)
{
    const interval plain = interval_subtract(a, b);
    return (interval){isfinite(plain.low) ? margin(a.low, b.high) : plain.low,
                      isfinite(plain.high) ? margin(a.high, b.low) : plain.high};
}

static interval gamma_range(interval x)
{
    const double first = greater(1, x.low);
    const double least = interval_clamp((interval){first, x.high}, GAMMA_FUNCTION_LEAST);
    return (interval){tgamma(least), greater(tgamma(first), tgamma(x.high))};
}

static interval hull(size_t count, const interval *x)
{
    interval range = x[0];
    for (size_t i = 1; i < count; i++)
        range = interval_hull(range, x[i]);
    return range;
}

static bool is_zero(interval a)
{
    return a.low == 0 && a.high == 0;
}

interval operation_range(application f, const interval *x)
{
    const double *lows = (const double *)x;
    const double *highs = lows + 1;
    switch (f.op) {
    case OP_UNIT:
        return hull(f.count, x);
    case OP_SUM:
        return between(sum(f.count, lows, 2), sum(f.count, highs, 2));
    case OP_MIN:
        return extreme_range(lesser, f.count, x);
    case OP_MAX:
        return extreme_range(greater, f.count, x);
    case OP_STAGES:
        return stages_range(f.count, x);
    case OP_KTH:
        return between(kth_highest(f.k, f.count, lows, 2), kth_highest(f.k, f.count, highs, 2));
    case OP_PRODUCT:
        return interval_multiply(x[0], x[1]);
    case OP_DIVIDE:
        return interval_divide(x[0], x[1]);
    case OP_POWER:
        return interval_power(x[0], x[1]);
    case OP_MARGIN:
        return margin_range(x[0], x[1]);
    case OP_ABS:
        return interval_abs(x[0]);
    case OP_SQRT:
        return x[0].high < 0 ? WHOLE_LINE : (interval){sqrt(greater(0, x[0].low)), sqrt(x[0].high)};
    case OP_EXP:
        return (interval){lesser(exp(x[0].low), DBL_MAX), exp(x[0].high)};
    case OP_LOG:
        return interval_log(x[0]);
    case OP_GAMMA:
        return gamma_range(x[0]);
    case OP_POSITIVE_MEAN:
        return between(positive_normal_mean(greater(0, x[0].low), greater(DBL_MIN, x[1].low)),
                       positive_normal_mean(x[0].high, x[1].high));
    case OP_STEP:
        return (interval){x[0].low >= 0, x[0].high >= 0};
    case OP_FLOW:
        return between(network_flow(f.net, lows, 2, NULL), network_flow(f.net, highs, 2, NULL));
    case OP_IF:
        return !interval_holds(x[0], 0) ? x[1] : is_zero(x[0]) ? x[2] : hull(2, x + 1);
    default:
        return WHOLE_LINE;
    }
}

/* The value is one of the arguments: of those that reach into its range. */
static void choice_slopes(size_t count, const interval *x, interval range, interval *slope)
{
    size_t candidates = 0;
    size_t last = 0;
    for (size_t i = 0; i < count; i++) {
        const bool reaches = x[i].low <= range.high && x[i].high >= range.low;
        slope[i] = reaches && range.low < range.high ? UP_TO_ONE : ZERO;
        if (reaches) {
            candidates++;
            last = i;
        }
    }
    if (candidates == 1)
        slope[last] = ONE;
}

static void if_slopes(const interval *x, interval *slope)
{
    const bool may_hold = !is_zero(x[0]);
    const bool may_fail = interval_holds(x[0], 0);
    slope[0] = ZERO;
    slope[1] = (interval){!may_fail, may_hold};
    slope[2] = (interval){!may_hold, may_fail};
    if (may_hold && may_fail)
        slope[0] =
            interval_multiply(x[0].low < 0 ? WHOLE_LINE : JUMP_UP, interval_subtract(x[1], x[2]));
}

static void power_slopes(const interval *x, interval range, interval *slope)
{
    slope[0] = interval_multiply(x[1], interval_power(x[0], interval_subtract(x[1], ONE)));
    slope[1] = interval_multiply(range, interval_log(x[0]));

    /* The states of a unit can lie on both sides of a pole. */
    if (x[0].low < 0 && x[0].high > 0 && x[1].low < 0)
        slope[0] = WHOLE_LINE;
}

static void positive_mean_slopes(const interval *x, interval *slope)
{
    const interval ratio = interval_divide(x[0], x[1]);
    double least[2];
    double most[2];
    positive_normal_slopes(ratio.low, least);
    positive_normal_slopes(ratio.high, most);
    for (size_t i = 0; i < 2; i++)
        slope[i] = between(least[i], most[i]);
}

void operation_slopes(application f, const interval *x, interval range, interval *slope)
{
    for (size_t i = 0; i < f.count; i++)
        slope[i] = f.op == OP_SUM ? ONE : UP_TO_ONE;
    switch (f.op) {
    case OP_MIN:
    case OP_MAX:
    case OP_KTH:
        choice_slopes(f.count, x, range, slope);
        break;
    case OP_STAGES:
        for (size_t i = 0; i < f.count; i++)
            if (x[i].low > 0)
                slope[i] = interval_power(interval_divide(range, x[i]), interval_point(2));
        break;
    case OP_PRODUCT:
        slope[0] = x[1];
        slope[1] = x[0];
        break;
    case OP_DIVIDE:
        slope[0] = interval_divide(ONE, x[1]);
        slope[1] = interval_negate(interval_divide(range, x[1]));
        break;
    case OP_POWER:
        power_slopes(x, range, slope);
        break;
    case OP_MARGIN:
        slope[0] = ONE;
        slope[1] = interval_negate(ONE);
        break;
    case OP_ABS:
        slope[0] = (interval){x[0].low >= 0 ? 1 : -1, x[0].low >= 0 || x[0].high > 0 ? 1 : -1};
        break;
    case OP_SQRT:
        slope[0] = interval_divide(interval_point(0.5), range);
        break;
    case OP_EXP:
        slope[0] = range;
        break;
    case OP_LOG:
        slope[0] = interval_divide(ONE, x[0]);
        break;
    case OP_GAMMA:
        slope[0] =
            between(gamma_function_slope(greater(1, x[0].low)), gamma_function_slope(x[0].high));
        break;
    case OP_POSITIVE_MEAN:
        positive_mean_slopes(x, slope);
        break;
    case OP_STEP:
        slope[0] = range.low < range.high ? JUMP_UP : ZERO;
        break;
    case OP_IF:
        if_slopes(x, slope);
        break;
    case OP_LIST:
        for (size_t i = 0; i < f.count; i++)
            slope[i] = WHOLE_LINE;
        break;
    default:
        break;
    }
}

static bool power_is_defined(interval base, interval exponent)
{
    const bool whole = exponent.low == exponent.high && exponent.low == floor(exponent.low);
    return (whole || base.low >= 0) && (exponent.low >= 0 || !interval_holds(base, 0));
}

bool operation_is_defined(application f, const interval *x)
{
    switch (f.op) {
    case OP_STAGES:
        return hull(f.count, x).low >= 0;
    case OP_DIVIDE:
        return !interval_holds(x[1], 0);
    case OP_POWER:
        return power_is_defined(x[0], x[1]);
    case OP_SQRT:
        return x[0].low >= 0;
    case OP_EXP:
        return isfinite(exp(x[0].high));
    case OP_LOG:
        return x[0].low > 0;
    default:
        return true;
    }
}
