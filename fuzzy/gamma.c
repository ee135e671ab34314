#include "fuzzy/gamma.h"

#include <float.h>

#define STIRLING_SHAPE 20 /* From here on, five terms of Stirling's series are exact. */
#define LARGE_SHAPE 1e5   /* From here on, the series and the fraction would be slow. */

enum {
    MOST_NEWTON_STEPS = 100
};

/* r - 1 - log(r) for r = x / shape, which cancels near r = 1. */
static double deviance(double shape, double x)
{
    const double excess = (x - shape) / shape;
    if (fabs(excess) > 0.5)
        return excess - log(x / shape);

    /* log(r) is 2 atanh(v). */
    const double v = excess / (2 + excess);
    double series = 0;
    for (int odd = 37; odd >= 3; odd -= 2)
        series = (series + 2.0 / odd) * v * v;
    return v * (excess - series);
}

/* lgamma would write the global `signgam`. */
double gamma_weight(double shape, double x)
{
    if (shape < STIRLING_SHAPE)
        return exp(shape * log(x) - x) / tgamma(shape);
    const double s = 1 / (shape * shape);
    const double stirling =
        (1.0 / 12 - s * (1.0 / 360 - s * (1.0 / 1260 - s * (1.0 / 1680 - s / 1188)))) / shape;
    return sqrt(shape / (2 * M_PI)) * exp(-shape * deviance(shape, x) - stirling);
}

/* For x < shape + 1, where the terms fall from the first. */
static double lower_by_series(double shape, double x)
{
    double term = 1 / shape;
    double sum = term;
    for (int k = 1; term > 1e-19 * sum; k++) {
        term *= x / (shape + k);
        sum += term;
    }
    return sum * gamma_weight(shape, x);
}

/* Legendre's continued fraction, for x >= shape + 1, as the sum of the steps between its
 * convergents. */
static double upper_by_fraction(double shape, double x)
{
    double ratio = 1 / (x - shape + 1);
    double step = ratio;
    double sum = step;
    for (int k = 1; fabs(step) > 1e-18 * sum; k++) {
        const double numerator = k * (shape - k) * ratio;
        ratio = 1 / (x - shape + 2 * k + 1 + numerator);
        step *= -numerator * ratio;
        sum += step;
    }
    return sum * gamma_weight(shape, x);
}

/* Temme's uniform expansion. The tail underflows before eta leaves the reach of these series. */
static double tail_of_large_shape(double shape, side end, double x)
{
    const double eta = copysign(sqrt(2 * deviance(shape, x)), x - shape);
    const double e = interval_clamp((interval){-1, 1}, eta);
    const double leading =
        -1.0 / 3 +
        e * (1.0 / 12 + e * (-2.0 / 135 + e * (1.0 / 864 + e * (1.0 / 2835 + e * (-139.0 / 777600 +
                                                                                  e / 25515)))));
    const double next = -1.0 / 540 + e * (-1.0 / 288 + e * (1.0 / 378 - e * 77 / 77760));
    const double z = eta * sqrt(shape / 2);
    const double correction =
        exp(-z * z) / sqrt(2 * M_PI * shape) * (leading + (next + 25.0 / 6048 / shape) / shape);
    return end == UPPER ? erfc(z) / 2 + correction : erfc(-z) / 2 - correction;
}

double gamma_tail(double shape, side end, double x)
{
    if (shape >= LARGE_SHAPE)
        return tail_of_large_shape(shape, end, x);
    const side summed = x < shape + 1 ? LOWER : UPPER;
    const double tail = summed == LOWER ? lower_by_series(shape, x) : upper_by_fraction(shape, x);
    return end == summed ? tail : 1 - tail;
}

/* A point whose tail is at most `probability`, by Chernoff's bounds. */
static double beyond_quantile(double shape, side end, double probability)
{
    const double rarity = -log(probability);
    const double reach = sqrt(2 * shape * rarity);
    if (end == UPPER)
        return shape + reach + rarity;
    return greater(shape - reach, shape * exp(-1 - rarity / shape));
}

/* The logarithm of either tail is concave in log(x). So Newton's method on those two scales, from
 * beyond the quantile, only moves inward until rounding stops it. */
double gamma_quantile(double shape, side end, double probability)
{
    double x = beyond_quantile(shape, end, probability);
    for (int i = 0; i < MOST_NEWTON_STEPS && x >= DBL_MIN; i++) {
        const double tail = gamma_tail(shape, end, x);
        const double inward = log(probability / tail) * tail / gamma_weight(shape, x);
        x *= exp(end == LOWER ? inward : -inward);
        if (inward < 1e-15)
            break;
    }
    return x >= DBL_MIN ? x : 0;
}

double beta_weight(double a, double b, double x)
{
    const double n = a + b;
    return gamma_weight(a, n * x) * gamma_weight(b, n * (1 - x)) / gamma_weight(n, n);
}

/* The lower tail over the weight, for x below (a + 1) / (a + b + 2). It is summed as the fraction
 * of the gamma distribution is. */
static double beta_fraction(double a, double b, double x)
{
    double ratio = 1;
    double step = 1;
    double sum = 1;
    for (int k = 1; fabs(step) > 1e-17 * sum; k++) {
        const double m = floor(k / 2.0);
        const double factor = k % 2 == 0 ? m * (b - m) : -(a + m) * (a + b + m);
        const double numerator = factor * x / ((a + k - 1) * (a + k)) * ratio;
        ratio = 1 / (1 + numerator);
        step *= -numerator * ratio;
        sum += step;
    }
    return sum / a;
}

double beta_tail(double a, double b, side end, double x)
{
    const side summed = x < (a + 1) / (a + b + 2) ? LOWER : UPPER;
    const double tail = beta_weight(a, b, x) *
                        (summed == LOWER ? beta_fraction(a, b, x) : beta_fraction(b, a, 1 - x));
    return end == summed ? tail : 1 - tail;
}

/* The slope of the logarithm comes down from where Stirling's series is exact. */
double gamma_function_slope(double x)
{
    double far = x;
    double sum = 0;
    while (far < STIRLING_SHAPE)
        sum -= 1 / far++;
    const double s = 1 / (far * far);
    sum -= s * (1.0 / 12 - s * (1.0 / 120 - s * (1.0 / 252 - s * (1.0 / 240 - s / 132))));
    return tgamma(x) * (sum + log(far) - 0.5 / far);
}
