#include "model/syntax/literal.h"

#include "base/number.h"
#include "model/limits.h"

distribution literal_distribution(const token *literal, const double *x)
{
    return distribution_of(distribution_named(literal), x[0], x[1]);
}

fuzzy_number literal_number(const token *literal, const double *x)
{
    if (literal->kind == TOKEN_OBSERVED)
        return fuzzy_observed(round(x[0]), x[1]);
    const interval support = is_distribution(literal->kind)
                                 ? literal_distribution(literal, x).support
                                 : (interval){x[0], x[literal->count - 1]};
    fuzzy_number number = {.support = support, .core = support};
    if (literal->kind == TOKEN_LINEAR)
        number.core = interval_point(interval_middle(support));
    else if (literal->count > 2)
        number.core = (interval){x[1], x[literal->count - 2]};
    return number;
}

static fmss_status check_order(size_t count, const double *x, const char *form, place where,
                               fmss_error *error)
{
    for (size_t i = 1; i < count; i++)
        if (x[i - 1] > x[i])
            return REFUSE(error, where, "the numbers are out of order: %s stands before %s, but %s",
                          number_in_full(x[i - 1]).text, number_in_full(x[i]).text, form);
    return FMSS_OK;
}

static fmss_status need_positive(double x, const char *what, place where, fmss_error *error)
{
    if (x > 0)
        return FMSS_OK;
    return REFUSE(error, where, "%s must be above 0, not %s", what, number_in_full(x).text);
}

static fmss_status need_shape(double x, const char *what, place where, fmss_error *error)
{
    TRY(need_positive(x, what, where, error));
    if (interval_holds(SHAPES_ALLOWED, x))
        return FMSS_OK;
    return REFUSE(error, where, "%s must lie from %s to %s, not at %s", what,
                  number_text(SHAPES_ALLOWED.low).text, number_text(SHAPES_ALLOWED.high).text,
                  number_in_full(x).text);
}

static fmss_status check_events(double x, place where, fmss_error *error)
{
    const double events = round(x);
    if (x < 0 || events > MOST_EVENTS || fabs(x - events) > 1e-12 * events)
        return REFUSE(error, where,
                      "the events of observed(events, exposure) must be a whole number from 0 to "
                      "%d, not %s",
                      MOST_EVENTS, number_in_full(x).text);
    return FMSS_OK;
}

static fmss_status check_arguments(const token *literal, const double *x, place where,
                                   fmss_error *error)
{
    static const char *const SHAPES[] = {"an interval is [low, high]",
                                         "a triangle is [low, peak, high]",
                                         "a trapezoid is [low, core_low, core_high, high]"};
    switch (literal->kind) {
    case TOKEN_FUZZY:
        return check_order(literal->count, x, SHAPES[literal->count - 2], where, error);
    case TOKEN_ZIGZAG:
        return check_order(3, x, "zigzag takes (least, median, greatest)", where, error);
    case TOKEN_LINEAR:
        return check_order(2, x, "linear takes (least, greatest)", where, error);
    case TOKEN_OBSERVED:
        TRY(check_events(x[0], where, error));
        return need_positive(x[1], "the exposure of observed(events, exposure)", where, error);
    case TOKEN_NORMAL:
        return need_positive(x[1], "the sd of normal(mean, sd)", where, error);
    case TOKEN_LOGNORMAL:
        return need_positive(x[1], "the sigma of lognormal(mu, sigma)", where, error);
    case TOKEN_BETA:
        TRY(need_shape(x[0], "the a of beta(a, b)", where, error));
        return need_shape(x[1], "the b of beta(a, b)", where, error);
    case TOKEN_WEIBULL:
        TRY(need_positive(x[0], "the scale of weibull(scale, shape)", where, error));
        return need_shape(x[1], "the shape of weibull(scale, shape)", where, error);
    case TOKEN_GAMMA:
        TRY(need_shape(x[0], "the shape of gamma(shape, scale)", where, error));
        return need_positive(x[1], "the scale of gamma(shape, scale)", where, error);
    default:
        if (x[0] < x[1])
            return FMSS_OK;
        return REFUSE(error, where,
                      "uniform(low, high) needs low below high, but they are %s and %s",
                      number_in_full(x[0]).text, number_in_full(x[1]).text);
    }
}

fmss_status check_literal(const token *literal, const double *x, place where, fmss_error *error)
{
    TRY(check_arguments(literal, x, where, error));
    const interval support = literal_number(literal, x).support;
    if (isfinite(support.high - support.low))
        return FMSS_OK;
    return REFUSE(error, where, "with these arguments the values are too large to be finite%s",
                  literal->kind == TOKEN_LOGNORMAL ? "; mu and sigma are those of the logarithm"
                                                   : "");
}
