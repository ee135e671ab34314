#include "fuzzy/number.h"

static double between(double outer, double inner, double alpha)
{
    if (alpha >= 1)
        return inner;
    return interval_clamp((interval){lesser(outer, inner), greater(outer, inner)},
                          outer + alpha * (inner - outer));
}

interval fuzzy_cut(const fuzzy_number *number, double alpha)
{
    return (interval){between(number->support.low, number->core.low, alpha),
                      between(number->support.high, number->core.high, alpha)};
}

double fuzzy_peak(const fuzzy_number *number)
{
    return interval_middle(number->core);
}
