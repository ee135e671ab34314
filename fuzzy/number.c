#include "fuzzy/number.h"

#include "fuzzy/gamma.h"

/* Below this level the cuts of an observed rate stop growing, so that its support is finite. */
#define LEAST_OBSERVED_LEVEL 0.01

static interval poisson_interval(double events, double exposure, double alpha)
{
    return (interval){events == 0 ? 0 : gamma_quantile(events, LOWER, alpha / 2) / exposure,
                      gamma_quantile(events + 1, UPPER, alpha / 2) / exposure};
}

fuzzy_number fuzzy_observed(double events, double exposure)
{
    return (fuzzy_number){poisson_interval(events, exposure, LEAST_OBSERVED_LEVEL),
                          poisson_interval(events, exposure, 1), events, exposure};
}

static interval unclamped_cut(const fuzzy_number *number, double alpha)
{
    const interval outer = number->support;
    if (!fuzzy_is_observed(number))
        return (interval){outer.low + alpha * (number->core.low - outer.low),
                          outer.high + alpha * (number->core.high - outer.high)};
    if (alpha <= LEAST_OBSERVED_LEVEL)
        return outer;
    return poisson_interval(number->events, number->exposure, alpha);
}

interval fuzzy_cut(const fuzzy_number *number, double alpha)
{
    if (alpha >= 1)
        return number->core;
    const interval cut = unclamped_cut(number, alpha);
    return (interval){
        interval_clamp((interval){number->support.low, number->core.low}, cut.low),
        interval_clamp((interval){number->core.high, number->support.high}, cut.high)};
}

double fuzzy_membership(const fuzzy_number *number, double x)
{
    if (interval_holds(number->core, x))
        return 1;
    const side end = x < number->core.low ? LOWER : UPPER;
    if (fuzzy_is_observed(number))
        return 2 * gamma_tail(number->events + (end == UPPER), end, x * number->exposure);
    const double outer = interval_end(number->support, end);
    return (x - outer) / (interval_end(number->core, end) - outer);
}

double fuzzy_peak(const fuzzy_number *number)
{
    return fuzzy_is_observed(number) ? number->events / number->exposure
                                     : interval_middle(number->core);
}
