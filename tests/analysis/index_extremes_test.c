#include "analysis/index_extremes.h"
#include "tests/support/check.h"

enum {
    MOST_STATES = 7
};

/* Bounds around a distribution. Some are points, some reach zero, and some shares tie. */
static size_t random_states(uint64_t *seed, weighted_state *states)
{
    const size_t count = 2 + random_below(seed, MOST_STATES - 1);
    double left = 1;
    for (size_t i = 0; i < count; i++) {
        const double inside = i + 1 == count ? left : left * random_between(seed, 0.05, 0.6);
        const double spread = random_below(seed, 5) == 0 ? 0 : 0.2;
        left -= inside;
        states[i].share = interval_clamp((interval){0, 1}, random_between(seed, -0.3, 1.3));
        states[i].probability = (interval){greater(0, inside - random_between(seed, 0, spread)),
                                           inside + random_between(seed, 0, spread)};
    }
    return count;
}

/* The value at a corner; under the unit sum, state `taker` has the rest. NaN if it cannot. */
static double at_vertex(index_form kind, size_t count, const weighted_state *states, size_t corner,
                        size_t taker)
{
    double weighted = 0;
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        if (kind == SUM_OF_ONE && i == taker)
            continue;
        const double p = interval_end(states[i].probability, corner >> i & 1 ? UPPER : LOWER);
        weighted += states[i].share * p;
        total += p;
    }
    if (kind == NORMALIZED_SUM)
        return total > 0 ? weighted / total : (double)NAN;
    const double rest = interval_clamp(states[taker].probability, 1 - total);
    return fabs(total + rest - 1) < 1e-14 ? weighted + states[taker].share * rest : (double)NAN;
}

static interval over_vertices(index_form kind, size_t count, const weighted_state *states)
{
    interval range = {WHOLE_LINE.high, WHOLE_LINE.low};
    for (size_t corner = 0; corner < (size_t)1 << count; corner++)
        for (size_t taker = 0; taker < count; taker++) {
            const double value = at_vertex(kind, count, states, corner, taker);
            range = (interval){fmin(range.low, value), fmax(range.high, value)};
        }
    return range;
}

static interval solved(index_form kind, fmss_optimizer optimizer, size_t count,
                       const weighted_state *states)
{
    arena scratch = {0};
    fmss_error error;
    interval range;
    assert_ok(index_extremes(kind, optimizer, count, states, &scratch, &range, &error), error);
    arena_free(&scratch);
    return range;
}

TEST(sorting_agrees_with_all_vertices_and_with_nlopt)
{
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 600; trial++) {
        weighted_state states[MOST_STATES];
        const size_t count = random_states(&seed, states);
        const index_form kind = trial % 2 == 0 ? NORMALIZED_SUM : SUM_OF_ONE;
        const interval expected = over_vertices(kind, count, states);
        const interval sorted = solved(kind, FMSS_OPTIMIZER_AUTO, count, states);
        const interval searched = solved(kind, FMSS_OPTIMIZER_NLOPT, count, states);
        for (side end = LOWER; end <= UPPER; end++) {
            assert_near(interval_end(sorted, end), interval_end(expected, end), 1e-13);
            assert_near(interval_end(searched, end), interval_end(sorted, end), 1e-9);
        }
    }
}

TEST(a_tiny_probability_keeps_its_width)
{
    const weighted_state states[] = {{0, {1, 1}}, {1, {1e-18, 3e-18}}};
    for (index_form kind = NORMALIZED_SUM; kind <= SUM_OF_ONE; kind++) {
        const interval range = solved(kind, FMSS_OPTIMIZER_AUTO, COUNT_OF(states), states);
        assert_relative(range.low, 1e-18, 1e-12);
        assert_relative(range.high, 3e-18, 1e-12);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sorting_agrees_with_all_vertices_and_with_nlopt),
        cmocka_unit_test(a_tiny_probability_keeps_its_width),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
