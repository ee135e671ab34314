#include "fuzzy/duration.h"

#include "fuzzy/gamma.h"

static double normal_tail(side end, double z)
{
    return erfc((end == UPPER ? z : -z) * M_SQRT1_2) / 2;
}

static double normal_density(double z)
{
    return exp(-z * z / 2) / sqrt(2 * M_PI);
}

/* The chance to lie from z to z + width, where z <= 0. Over a short way the tails would cancel. */
static double normal_share(double z, double width)
{
    const double middle = z + width / 2;
    if (width * (1 - z) > 0.03)
        return normal_tail(LOWER, z + width) - normal_tail(LOWER, z);
    const double m = middle * middle;
    const double w = width * width;
    return width * normal_density(middle) * (1 + w * ((m - 1) / 24 + w * (m * (m - 6) + 3) / 1920));
}

static double positive_normal_tail(double mean, double sd, side end, double x)
{
    const double tail =
        end == UPPER ? normal_tail(UPPER, (x - mean) / sd) : normal_share(-mean / sd, x / sd);
    return tail / normal_tail(LOWER, mean / sd);
}

double duration_tail(random_time time, side end, double x)
{
    const double a = time.first;
    const double b = time.second;
    if (x == 0)
        return end == UPPER;
    switch (time.kind) {
    case DISTRIBUTION_NORMAL:
        return positive_normal_tail(a, b, end, x);
    case DISTRIBUTION_LOGNORMAL:
        return normal_tail(end, (log(x) - a) / b);
    case DISTRIBUTION_BETA:
        return x >= 1 ? end == LOWER : beta_tail(a, b, end, x);
    case DISTRIBUTION_WEIBULL:
        return end == UPPER ? exp(-pow(x / a, b)) : -expm1(-pow(x / a, b));
    case DISTRIBUTION_GAMMA:
        return gamma_tail(a, end, x / b);
    default:
        return interval_clamp((interval){0, 1}, (end == UPPER ? b - x : x - a) / (b - a));
    }
}

double duration_density(random_time time, double x)
{
    const double a = time.first;
    const double b = time.second;
    switch (time.kind) {
    case DISTRIBUTION_NORMAL:
        return normal_density((x - a) / b) / (b * normal_tail(LOWER, a / b));
    case DISTRIBUTION_LOGNORMAL:
        return normal_density((log(x) - a) / b) / (b * x);
    case DISTRIBUTION_BETA:
        return x >= 1 ? 0 : beta_weight(a, b, x) / (x * (1 - x));
    case DISTRIBUTION_WEIBULL: {
        const double wear = lesser(pow(x / a, b), 1e3);
        return b * wear * exp(-wear) / x;
    }
    case DISTRIBUTION_GAMMA:
        return gamma_weight(a, x / b) / x;
    default:
        return x >= a && x <= b ? 1 / (b - a) : 0;
    }
}

double duration_first_density(random_time time)
{
    const double shape = time.kind == DISTRIBUTION_WEIBULL ? time.second : time.first;
    if (time.kind == DISTRIBUTION_NORMAL || time.kind == DISTRIBUTION_UNIFORM)
        return duration_density(time, 0);
    if (time.kind == DISTRIBUTION_LOGNORMAL || shape > 1)
        return 0;
    return shape < 1                         ? (double)INFINITY
           : time.kind == DISTRIBUTION_BETA  ? time.second
           : time.kind == DISTRIBUTION_GAMMA ? 1 / time.second
                                             : 1 / time.first;
}

/* What the condition adds to the mean, in units of the sd. */
static double lift(double ratio)
{
    return normal_density(ratio) / normal_tail(LOWER, ratio);
}

double positive_normal_mean(double mean, double sd)
{
    return mean + sd * lift(mean / sd);
}

void positive_normal_slopes(double ratio, double slopes[2])
{
    const double z = interval_clamp((interval){0, 40}, ratio);
    const double fall = lift(z) * (z + lift(z));
    slopes[0] = 1 - fall;
    slopes[1] = lift(z) + z * fall;
}

time_moments duration_moments(random_time time)
{
    const double a = time.first;
    const double b = time.second;
    switch (time.kind) {
    case DISTRIBUTION_NORMAL: {
        const double mean = positive_normal_mean(a, b);
        return (time_moments){mean, b / mean * (b / mean - lift(a / b))};
    }
    case DISTRIBUTION_LOGNORMAL:
        return (time_moments){exp(a + b * b / 2), expm1(b * b)};
    case DISTRIBUTION_BETA:
        return (time_moments){a / (a + b), b / (a * (a + b + 1))};
    case DISTRIBUTION_WEIBULL: {
        const double factor = tgamma(1 + 1 / b);
        return (time_moments){a * factor, tgamma(1 + 2 / b) / factor / factor - 1};
    }
    case DISTRIBUTION_GAMMA:
        return (time_moments){a * b, 1 / a};
    default:
        return (time_moments){(a + b) / 2, pow((b - a) / (a + b), 2) / 3};
    }
}
