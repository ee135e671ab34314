/* An answer is an integral over histories, and a history's density is a product with one factor
 * for each time that is drawn. With a complex number, the size of such a factor is at most the
 * density at the real part, plus something of a total mass that is the *excess*. So it remains to
 * bound how many times are drawn, which Chernoff's bound does. */
#include "markov/renewal/growth.h"

#include <float.h>

#include "base/count.h"

#define UNBOUNDED ((double)INFINITY)

/* A Weibull time is taken to end where it has worn this far, which has a chance of 1e-26. */
static const double MOST_WEAR = 60;

/* The cell, with one number's range replaced. */
typedef struct widened_cell {
    const renewal_cell *cell;
    size_t number;
    interval range;
} widened_cell;

static interval range_of(widened_cell at, size_t number)
{
    return number == at.number ? at.range : at.cell->numbers[number];
}

static double normal_below(double z)
{
    return erfc(-z * M_SQRT1_2) / 2;
}

/* At a given time each tail is monotone in each argument, a normal one before its condition. That
 * can only raise the upper tail, by at most a factor of 2. */
static interval upper_tails(widened_cell at, size_t move, double time)
{
    const process *source = at.cell->source;
    const size_t first = first_argument(source, move);
    interval tails = {1, 0};
    if (!source->clocks[move].drawn)
        return (interval){exp(-range_of(at, move).high * time),
                          exp(-range_of(at, move).low * time)};
    for (size_t corner = 0; corner < 4; corner++) {
        const random_time x = {source->clocks[move].kind,
                               interval_end(range_of(at, first), corner % 2 ? UPPER : LOWER),
                               interval_end(range_of(at, first + 1), corner / 2 ? UPPER : LOWER)};
        const double tail = x.kind == DISTRIBUTION_NORMAL
                                ? normal_below((x.first - time) / x.second)
                                : duration_tail(x, UPPER, time);
        tails = interval_hull(tails, interval_point(tail));
    }
    return tails;
}

static double chance_to_stay(widened_cell at, size_t state, side end, double time)
{
    double chance = 1;
    for (size_t k = 0; k < at.cell->source->transition_count; k++)
        if (at.cell->source->transitions[k].from == state)
            chance *= interval_end(upper_tails(at, k, time), end);
    return chance;
}

double longest_stay(const renewal_cell *cell)
{
    const widened_cell at = {cell, SIZE_MAX, {0, 0}};
    const double none = 1e-40;
    double time = 1;
    while (time > 1e-200 && chance_to_stay(at, cell->state, UPPER, time / 2) < none)
        time /= 2;
    while (time < 1e200 && chance_to_stay(at, cell->state, UPPER, time) >= none)
        time *= 2;
    return time;
}

bool is_logarithmic(const renewal_cell *cell, size_t number)
{
    const process *source = cell->source;
    if (number < source->law.output_count)
        return number < source->transition_count &&
               cell->numbers[number].low > 1e-6 * cell->numbers[number].high;
    const size_t argument = number - source->law.output_count;
    const distribution_kind kind = source->clocks[argument / 2].kind;
    return kind != DISTRIBUTION_BETA && (argument % 2 == 0) == (kind == DISTRIBUTION_WEIBULL);
}

/* ---- The mass of a density's size, which is one more than the excess ------------------------- */

static double secant(double angle)
{
    return angle < M_PI_2 ? 1 / cos(angle) : UNBOUNDED;
}

/* Gamma(shape) / |Gamma(shape + i y)| is a product of the roots of 1 + y^2 / (shape + n)^2. */
static double mass_by_shape(double least, double y)
{
    return least > 0 ? exp(y * y / 2 * (1 + 1 / least) / least) : UNBOUNDED;
}

/* With z the wear, the density of z is |shape| / Re(shape) times exp(-z cos(y log(time / scale))).
 */
static double weibull_mass_by_shape(interval scales, interval shapes, double least, double y)
{
    const double widest = y * (log(scales.high / scales.low) + log(MOST_WEAR) / shapes.low);
    const double tilt = y / least;
    if (least <= 0 || widest >= M_PI_2)
        return UNBOUNDED;
    double mass = -expm1(-1) * exp(0.271 * tilt * tilt);
    for (int octave = 0;; octave++) {
        const double angle = lesser(widest, tilt * (octave + 1) * M_LN2);
        const double c = cos(angle);
        const double beyond = exp(-ldexp(c, octave));
        if (angle == widest)
            return hypot(1, tilt) * (mass + beyond / c);
        mass += beyond * (1 - beyond) / c;
    }
}

/* The condition divides by one less the part below 0, whose size is at most `mass` times `cut`. */
static double normal_mass(double mass, double real_cut, double cut)
{
    return mass * cut < 1 ? mass * (1 - real_cut) / (1 - mass * cut) : UNBOUNDED;
}

static double mass_by_argument(widened_cell at, size_t move, double y)
{
    const size_t first = first_argument(at.cell->source, move);
    const interval a = range_of(at, first);
    const interval b = range_of(at, first + 1);
    const bool by_first = at.number == first;
    const double bell = by_first ? exp(y * y / (2 * b.low * b.low)) : sqrt(secant(2 * y));
    switch (at.cell->source->clocks[move].kind) {
    case DISTRIBUTION_NORMAL: {
        const double cut = normal_below(-a.low / (a.low > 0 ? b.high : b.low));
        return normal_mass(bell, cut, by_first ? cut : cut + (bell - 1) / 4);
    }
    case DISTRIBUTION_LOGNORMAL:
        return bell;
    case DISTRIBUTION_BETA:
        return mass_by_shape(at.range.low, y);
    case DISTRIBUTION_WEIBULL:
        return by_first ? secant(b.high * y)
                        : weibull_mass_by_shape(a, at.cell->numbers[at.number], b.low, y);
    case DISTRIBUTION_GAMMA:
        return by_first ? mass_by_shape(a.low, y) : pow(secant(y), a.high);
    default:
        return UNBOUNDED;
    }
}

/* ---- Over all the stays up to a time --------------------------------------------------------- */

/* As shares of the horizon, falling from 1. */
static double grid_time(size_t i)
{
    return ldexp(i % 2 == 0 ? 1 : M_SQRT1_2, -(int)(i / 2));
}

/* A bound on the mean of exp(-pace * stay / horizon), over the stays that end by the horizon. */
static double discount(const double *stays, const double *factors)
{
    double sum = 1 - stays[GROWTH_TIMES - 1];
    for (size_t i = 1; i < GROWTH_TIMES; i++)
        sum += factors[i] * (stays[i] - stays[i - 1]);
    return sum;
}

/* The same for the way back to `home`, from the end of a stay there. */
static double discount_back(const process *source, size_t home, const double *discounts,
                            double *onward)
{
    for (size_t s = 0; s < source->state_count; s++)
        onward[s] = 1;
    for (size_t turn = 0; turn < lesser_size(source->state_count, 16) * source->state_count;
         turn++) {
        const size_t s = turn % source->state_count;
        double most = 0;
        for (const transition *move = source->transitions;
             move < source->transitions + source->transition_count; move++)
            if (move->from == s)
                most = greater(most, move->to == home ? 1 : discounts[move->to] * onward[move->to]);
        onward[s] = most;
    }
    return onward[home];
}

/* The histories that enter `home` n + 1 times weigh at most mass * exp(pace) * cycle^n. */
static double growth_over_time(widened_cell at, size_t home, double mass, double *room)
{
    const process *source = at.cell->source;
    const size_t n = source->state_count;
    double *stays = room + 2 * n;
    double factors[GROWTH_TIMES];
    double least = UNBOUNDED;
    for (size_t i = 0; i < n * GROWTH_TIMES; i++)
        stays[i] = chance_to_stay(at, i / GROWTH_TIMES, LOWER,
                                  at.cell->horizon * grid_time(i % GROWTH_TIMES));
    for (size_t halving = 0; halving < 16; halving++) {
        const double pace = 64 * grid_time(halving);
        for (size_t i = 0; i < GROWTH_TIMES; i++)
            factors[i] = exp(-pace * grid_time(i));
        for (size_t s = 0; s < n; s++)
            room[s] = discount(stays + s * GROWTH_TIMES, factors);
        const double cycle = (room[home] + mass - 1) * discount_back(source, home, room, room + n);
        least = cycle < 1 ? lesser(least, 1 + mass * exp(pace) / (1 - cycle)) : least;
    }
    return least;
}

double growth_bound(const renewal_cell *cell, size_t number, interval along, double across,
                    double *room)
{
    const process *source = cell->source;
    const bool is_rate = number < source->transition_count;
    const bool by_logarithm = is_logarithmic(cell, number);
    const bool is_limit = cell->horizon == FMSS_STEADY;
    const size_t move = is_rate ? number : (number - source->law.output_count) / 2;
    const widened_cell at = {cell, number,
                             by_logarithm ? (interval){exp(along.low), exp(along.high)} : along};

    /* Beside the rate that is its size, the chance of no move is so much greater. */
    if (is_rate && !by_logarithm)
        return 2 * exp((across + 2 * greater(0, -along.low)) *
                       (is_limit ? longest_stay(cell) : cell->horizon));
    const double mass = is_rate ? secant(across) : mass_by_argument(at, move, across);
    if (!(mass < 1e6) || (by_logarithm && !(at.range.low > DBL_MIN && at.range.high < DBL_MAX)))
        return UNBOUNDED;
    return is_limit ? 2 * mass : growth_over_time(at, source->transitions[move].from, mass, room);
}
