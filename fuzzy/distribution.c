/* Where each distribution lies. */
#include "fuzzy/distribution.h"

#include <float.h>

#include "fuzzy/gamma.h"

#define BEYOND_SUPPORT 1e-18
#define BEYOND_BULK 1e-4

/* A higher shape only raises the upper end, and has an upper tail that is accurate. */
static interval gamma_span(double shape, double tail)
{
    return (interval){gamma_quantile(shape, LOWER, tail),
                      gamma_quantile(greater(shape, 0.01), UPPER, tail)};
}

/* Half the square of a standard normal variable is a gamma variable of shape 1/2. */
static interval normal_span(double mean, double sd, double tail)
{
    const double reach = sd * sqrt(2 * gamma_quantile(0.5, UPPER, 2 * tail));
    return (interval){mean - reach, mean + reach};
}

/* A beta variable is x / (x + y) for two gamma variables, so this leaves out at most two tails. */
static interval beta_span(double a, double b, double tail)
{
    const interval x = gamma_span(a, tail);
    const interval y = gamma_span(b, tail);
    return (interval){x.low / (x.low + y.high), x.high / (x.high + y.low)};
}

/* An interval that leaves out about `tail` on each side. */
static interval span(distribution_kind kind, double first, double second, double tail)
{
    switch (kind) {
    case DISTRIBUTION_NORMAL:
        return normal_span(first, second, tail);
    case DISTRIBUTION_LOGNORMAL: {
        const interval logarithm = normal_span(first, second, tail);
        return (interval){exp(logarithm.low), exp(logarithm.high)};
    }
    case DISTRIBUTION_BETA:
        return beta_span(first, second, tail);
    case DISTRIBUTION_WEIBULL:
        return (interval){first * pow(tail, 1 / second), first * pow(-log(tail), 1 / second)};
    case DISTRIBUTION_GAMMA:
        return interval_multiply(gamma_span(first, tail), interval_point(second));
    default:
        return (interval){first, second};
    }
}

distribution distribution_of(distribution_kind kind, double first, double second)
{
    distribution made = {kind, first, second, span(kind, first, second, BEYOND_SUPPORT),
                         span(kind, first, second, BEYOND_BULK)};
    if (fabs(made.support.low) < DBL_MIN)
        made.support.low = lesser(made.support.low, 0);
    if (kind != DISTRIBUTION_NORMAL)
        made.bulk.low = made.support.low;
    if (kind == DISTRIBUTION_BETA)
        made.bulk.high = made.support.high;
    return made;
}

static double unclamped_mean(distribution_kind kind, double first, double second)
{
    switch (kind) {
    case DISTRIBUTION_NORMAL:
        return first;
    case DISTRIBUTION_LOGNORMAL:
        return exp(first + second * second / 2);
    case DISTRIBUTION_BETA:
        return first / (first + second);
    case DISTRIBUTION_WEIBULL:
        return first * tgamma(1 + 1 / second);
    case DISTRIBUTION_GAMMA:
        return first * second;
    default:
        return interval_middle((interval){first, second});
    }
}

double distribution_mean(const distribution *variable)
{
    return interval_clamp(variable->support,
                          unclamped_mean(variable->kind, variable->first, variable->second));
}
