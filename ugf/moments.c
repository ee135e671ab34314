#include "ugf/moments.h"

moments moments_add(moments sum, taps addend)
{
    double mean = 0;
    for (size_t i = 0; i < addend.count; i++)
        mean += addend.weights[i] * (double)addend.offsets[i];
    for (size_t i = 0; i < addend.count; i++) {
        const double distance = (double)addend.offsets[i] - mean;
        sum.variance += addend.weights[i] * distance * distance;
        sum.stray[LOWER] = greater(sum.stray[LOWER], -distance);
        sum.stray[UPPER] = greater(sum.stray[UPPER], distance);
    }
    sum.mean += mean;
    return sum;
}

/* Bennett's inequality. It holds for any greater variance and stray too, so both are kept from
 * zero; and half a step covers the rounding of the mean. */
double moments_tail(moments sum, side end, double position)
{
    const double gap = (end == LOWER ? sum.mean - position : position - sum.mean) - 0.5;
    if (!(gap > 0))
        return 1;
    const double stray = greater(sum.stray[end], 1);
    const double scale = greater(sum.variance, 1e-100) / (stray * stray);
    const double reach = gap / stray;
    return exp(reach - (scale + reach) * log1p(reach / scale));
}
