#include "fuzzy/draw.h"

#include <Random123/philox.h>

/* The middle of one of 2^52 equal cells, each of which a double holds exactly. */
static double uniform_of(uint32_t high, uint32_t low)
{
    const int64_t cell = (int64_t)(((uint64_t)high << 32 | low) >> 12);
    return ((double)cell + 0.5) * 0x1p-52;
}

double stream_uniform(stream *numbers)
{
    const uint32_t taken = numbers->taken++;
    if (taken % 2 == 1)
        return numbers->spare;
    const philox4x32_ctr_t counter = {
        {(uint32_t)numbers->draw, (uint32_t)(numbers->draw >> 32), numbers->source, taken / 2}};
    const philox4x32_key_t key = {{(uint32_t)numbers->seed, (uint32_t)(numbers->seed >> 32)}};
    const philox4x32_ctr_t bits = philox4x32(counter, key);
    numbers->spare = uniform_of(bits.v[2], bits.v[3]);
    return uniform_of(bits.v[0], bits.v[1]);
}

static double draw_within(interval range, stream *numbers)
{
    return range.low + stream_uniform(numbers) * (range.high - range.low);
}

/* Marsaglia's polar method. Neither coordinate is ever 0. */
static double draw_normal(stream *numbers)
{
    for (;;) {
        const double x = 2 * stream_uniform(numbers) - 1;
        const double y = 2 * stream_uniform(numbers) - 1;
        const double square = x * x + y * y;
        if (square < 1)
            return x * sqrt(-2 * log(square) / square);
    }
}

/* Marsaglia and Tsang's method, for a shape of 1 or more. */
static double draw_large_gamma(double shape, stream *numbers)
{
    const double centre = shape - 1.0 / 3;
    const double spread = 1 / sqrt(9 * centre);
    for (;;) {
        const double z = draw_normal(numbers);
        const double root = 1 + spread * z;
        const double cube = root * root * root;
        const double u = stream_uniform(numbers);
        if (root > 0 && (u < 1 - 0.0331 * z * z * z * z ||
                         log(u) < z * z / 2 + centre * (1 - cube + log(cube))))
            return centre * cube;
    }
}

/* A shape below 1 is the next higher one times a power of a uniform number. */
static double draw_gamma(double shape, stream *numbers)
{
    if (shape >= 1)
        return draw_large_gamma(shape, numbers);
    const double higher = draw_large_gamma(shape + 1, numbers);
    return higher * pow(stream_uniform(numbers), 1 / shape);
}

/* Jöhnk's method, for two shapes below 1. Both powers may underflow, but not their logarithms. */
static double draw_small_beta(double a, double b, stream *numbers)
{
    for (;;) {
        const double log_x = log(stream_uniform(numbers)) / a;
        const double log_y = log(stream_uniform(numbers)) / b;
        const double x = exp(log_x);
        const double y = exp(log_y);
        if (x + y <= 1)
            return lesser(x, y) > 1e-300 ? x / (x + y) : 1 / (1 + exp(log_y - log_x));
    }
}

static double draw_beta(double a, double b, stream *numbers)
{
    if (a < 1 && b < 1)
        return draw_small_beta(a, b, numbers);
    const double x = draw_gamma(a, numbers);
    return x / (x + draw_gamma(b, numbers));
}

static double draw_unclamped(distribution_kind kind, double first, double second, stream *numbers)
{
    switch (kind) {
    case DISTRIBUTION_NORMAL:
        return first + second * draw_normal(numbers);
    case DISTRIBUTION_LOGNORMAL:
        return exp(first + second * draw_normal(numbers));
    case DISTRIBUTION_BETA:
        return draw_beta(first, second, numbers);
    case DISTRIBUTION_WEIBULL:
        return first * pow(-log(stream_uniform(numbers)), 1 / second);
    case DISTRIBUTION_GAMMA:
        return second * draw_gamma(first, numbers);
    default:
        return draw_within((interval){first, second}, numbers);
    }
}

double distribution_draw(const distribution *variable, stream *numbers)
{
    return interval_clamp(variable->support, draw_unclamped(variable->kind, variable->first,
                                                            variable->second, numbers));
}

/* At least half the draws of a normal one are above 0. */
double duration_draw(random_time time, stream *numbers)
{
    for (;;) {
        const double drawn = draw_unclamped(time.kind, time.first, time.second, numbers);
        if (drawn >= 0)
            return drawn;
    }
}

/* The point that has a uniform share of the area to its left. */
static double draw_trapezoid(interval support, interval core, stream *numbers)
{
    const double left = (core.low - support.low) / 2;
    const double right = (support.high - core.high) / 2;
    const double whole = left + (core.high - core.low) + right;
    const double area = stream_uniform(numbers) * whole;
    if (area < left)
        return support.low + 2 * left * sqrt(area / left);
    if (whole - area < right)
        return support.high - 2 * right * sqrt((whole - area) / right);
    return core.low + (area - left);
}

/* About a third of the rectangle over the support lies under an observed rate's membership. */
static double draw_by_rejection(const fuzzy_number *number, stream *numbers)
{
    for (;;) {
        const double x = draw_within(number->support, numbers);
        if (stream_uniform(numbers) < fuzzy_membership(number, x))
            return x;
    }
}

double fuzzy_draw(const fuzzy_number *number, stream *numbers)
{
    return interval_clamp(number->support,
                          fuzzy_is_observed(number)
                              ? draw_by_rejection(number, numbers)
                              : draw_trapezoid(number->support, number->core, numbers));
}
