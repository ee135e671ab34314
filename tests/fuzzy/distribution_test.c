/* The samplers, against known quantiles and moments. */
#include "base/arena.h"
#include "fuzzy/distribution.h"
#include "fuzzy/draw.h"
#include "tests/support/check.h"

enum {
    DRAWS = 100000,
    LEVEL_COUNT = 5
};

static const double LEVELS[LEVEL_COUNT] = {0.001, 0.1, 0.5, 0.9, 0.999};

typedef struct specimen {
    distribution_kind kind;
    double first, second;
    double quantiles[LEVEL_COUNT];
    double mean, variance, kurtosis;
} specimen;

/* From scipy.stats. */
static const specimen SPECIMENS[] = {
    {DISTRIBUTION_UNIFORM, 4000, 5000, {4001, 4100, 4500, 4900, 4999}, 4500, 83333.333, 1.800},
    {DISTRIBUTION_NORMAL,
     -3,
     2,
     {-9.18046461, -5.56310313, -3, -0.436896869, 3.18046461},
     -3,
     4,
     3.000},
    {DISTRIBUTION_LOGNORMAL,
     1,
     0.5,
     {0.579774437, 1.43221789, 2.71828183, 5.15917036, 12.7447083},
     3.080216849,
     2.6947581,
     8.898},
    {DISTRIBUTION_BETA,
     0.2114,
     0.6454,
     {1.26354267e-14, 3.65025504e-05, 0.0723243238, 0.819352683, 0.999842019},
     0.2467320261,
     0.10009443,
     2.840},
    {DISTRIBUTION_BETA,
     2,
     5,
     {0.00825549279, 0.0925952589, 0.264449983, 0.510316307, 0.818613867},
     0.2857142857,
     0.025510204,
     2.880},
    {DISTRIBUTION_BETA,
     0.5,
     3,
     {2.84444552e-07, 0.00285529508, 0.0790327671, 0.386248882, 0.855447777},
     0.1428571429,
     0.027210884,
     5.224},
    {DISTRIBUTION_BETA, 1, 1, {0.001, 0.1, 0.5, 0.9, 0.999}, 0.5, 0.083333333, 1.800},
    {DISTRIBUTION_WEIBULL,
     18.2304,
     10.4655,
     {9.422384, 14.7031729, 17.6030022, 19.7427047, 21.9278759},
     17.37647248,
     4.0103068,
     3.620},
    {DISTRIBUTION_WEIBULL,
     2,
     0.7,
     {0.000103663543, 0.0803258906, 1.18478023, 6.58386594, 31.6288041},
     2.531647012,
     13.707342,
     23.542},
    {DISTRIBUTION_GAMMA,
     0.05,
     3,
     {1.75338962e-60, 1.75338962e-20, 1.67216353e-06, 0.228951342, 8.2093758},
     0.15,
     0.45,
     123.000},
    {DISTRIBUTION_GAMMA,
     1,
     2,
     {0.00200100067, 0.210721031, 1.38629436, 4.60517019, 13.8155106},
     2,
     4,
     9.000},
    {DISTRIBUTION_GAMMA,
     7.5,
     0.1,
     {0.174134223, 0.427337812, 0.716942976, 1.11535648, 1.88486491},
     0.75,
     0.075,
     3.800},
    {DISTRIBUTION_GAMMA,
     1e+06,
     1,
     {996912.617, 998718.663, 999999.667, 1001281.77, 1003093.08},
     1000000,
     1000000,
     3.000},
};

/* Within four standard errors. */
static void assert_share(size_t count, double probability)
{
    assert_near((double)count / DRAWS, probability,
                4 * sqrt(probability * (1 - probability) / DRAWS));
}

static void hold_to_specimen(const specimen *known, uint32_t source)
{
    const distribution variable = distribution_of(known->kind, known->first, known->second);
    size_t below[LEVEL_COUNT] = {0};
    double sum = 0;
    double squares = 0;
    for (uint64_t draw = 0; draw < DRAWS; draw++) {
        stream numbers = stream_of(1, draw, source);
        const double x = distribution_draw(&variable, &numbers);
        assert_true(interval_holds(variable.support, x));
        for (size_t i = 0; i < LEVEL_COUNT; i++)
            below[i] += x < known->quantiles[i];
        sum += x;
        squares += (x - known->mean) * (x - known->mean);
    }
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        assert_share(below[i], LEVELS[i]);
    assert_near(sum / DRAWS, known->mean, 4 * sqrt(known->variance / DRAWS));
    assert_relative(squares / DRAWS, known->variance, 4 * sqrt((known->kurtosis - 1) / DRAWS));
    assert_relative(distribution_mean(&variable), known->mean, 1e-9);
}

TEST(each_sampler_has_its_quantiles_and_moments)
{
    for (uint32_t i = 0; i < COUNT_OF(SPECIMENS); i++)
        hold_to_specimen(&SPECIMENS[i], i);
}

/* Nearly every power underflows here, and nearly every draw is 0 or 1. */
TEST(tiny_shapes_give_numbers)
{
    const distribution coin = distribution_of(DISTRIBUTION_BETA, 1e-12, 3e-12);
    const distribution faint = distribution_of(DISTRIBUTION_GAMMA, 1e-3, 1);
    const distribution lopsided = distribution_of(DISTRIBUTION_BETA, 1e-3, 2);
    size_t heads = 0;
    size_t small_gammas = 0;
    size_t small_betas = 0;
    for (uint64_t draw = 0; draw < DRAWS; draw++) {
        stream numbers = stream_of(2, draw, 0);
        const double side_up = distribution_draw(&coin, &numbers);
        const double x = distribution_draw(&faint, &numbers);
        const double y = distribution_draw(&lopsided, &numbers);
        assert_true(side_up >= 0 && x >= 0 && y >= 0);
        heads += side_up > 0.5;
        small_gammas += x < 1e-100;
        small_betas += y < 1e-100;
    }
    assert_share(heads, 0.25);
    assert_share(small_gammas, 0.79478621);
    assert_share(small_betas, 0.79512256);
}

TEST(supports_and_bulks_leave_out_their_tails)
{
    const distribution normal = distribution_of(DISTRIBUTION_NORMAL, 10, 2);
    assert_relative(erfc((normal.support.high - 10) / sqrt(8)) / 2, 1e-18, 1e-9);
    assert_relative(erfc((10 - normal.bulk.low) / sqrt(8)) / 2, 1e-4, 1e-9);

    const distribution exponential = distribution_of(DISTRIBUTION_GAMMA, 1, 3);
    const distribution twin = distribution_of(DISTRIBUTION_WEIBULL, 3, 1);
    assert_relative(exponential.support.low, 3e-18, 1e-12);
    assert_relative(twin.support.low, 3e-18, 1e-12);
    assert_relative(exponential.support.high, 3 * log(1e18), 1e-12);
    assert_relative(twin.bulk.high, 3 * log(1e4), 1e-12);

    /* Below x, beta(3, 1) has the probability x^3, and beta(1, 3) has that above 1 - x. */
    const distribution rising = distribution_of(DISTRIBUTION_BETA, 3, 1);
    const distribution falling = distribution_of(DISTRIBUTION_BETA, 1, 3);
    assert_true(rising.support.low > 0 && pow(rising.support.low, 3) < 1e-17);
    assert_true(falling.support.high < 1 && pow(1 - falling.support.high, 3) < 1e-17);
}

static size_t count_below(fuzzy_number number, double x)
{
    size_t count = 0;
    for (uint64_t draw = 0; draw < DRAWS; draw++) {
        stream numbers = stream_of(3, draw, 0);
        const double drawn = fuzzy_draw(&number, &numbers);
        assert_true(interval_holds(number.support, drawn));
        count += drawn < x;
    }
    return count;
}

TEST(a_trapezoid_is_drawn_by_its_area)
{
    const fuzzy_number trapezoid = {.support = {0, 7}, .core = {2, 3}};
    assert_share(count_below(trapezoid, 1), 0.25 / 4);
    assert_share(count_below(trapezoid, 2.5), 1.5 / 4);
    assert_share(count_below(trapezoid, 5), 3.5 / 4);
    assert_share(count_below((fuzzy_number){.support = {1, 3}, .core = {1, 1}}, 2), 0.75);
    assert_share(count_below((fuzzy_number){.support = {1, 5}, .core = {1, 5}}, 2), 0.25);
}

TEST(an_observed_rate_is_drawn_by_its_area)
{
    /* With no event the membership is min(1, 2 exp(-x)), up to log(200). */
    const double area = log(2) + 1 - 0.01;
    assert_share(count_below(fuzzy_observed(0, 1), 0.5), 0.5 / area);
    assert_share(count_below(fuzzy_observed(0, 1), 2), (log(2) + 1 - 2 * exp(-2)) / area);

    /* By SciPy's quadrature. */
    assert_share(count_below(fuzzy_observed(3, 10), 0.2), 0.11314633);
    assert_share(count_below(fuzzy_observed(3, 10), 0.6), 0.88218686);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_sampler_has_its_quantiles_and_moments),
        cmocka_unit_test(tiny_shapes_give_numbers),
        cmocka_unit_test(supports_and_bulks_leave_out_their_tails),
        cmocka_unit_test(a_trapezoid_is_drawn_by_its_area),
        cmocka_unit_test(an_observed_rate_is_drawn_by_its_area),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
