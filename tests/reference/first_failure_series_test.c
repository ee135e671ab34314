/* Reliability and mttf of modules in series, against closed forms and their joint chain. */
#include <math.h>
#include <string.h>

#include "fuzzy/interval.h"
#include "tests/support/solve.h"

#define HEAD "format: 1\ncomponents:\n"
#define WRITE(m, ...)                                                                              \
    (void)snprintf((m)->text + strlen((m)->text), sizeof(m)->text - strlen((m)->text), __VA_ARGS__)

typedef struct series_text {
    char text[1 << 14];
} series_text;

/* At a level of 0. The time is FMSS_STEADY for the mttf. */
static interval bounds_of(const series_text *m, double time)
{
    const char *measure = time == FMSS_STEADY ? "mttf" : "reliability";
    fmss_results *results = solve_text(
        m->text, (question){.measures = measure, .times = NUMBERS(time), .alphas = NUMBERS(0)});
    const fmss_row *row = find_row(results, measure, NULL, NULL, time, 0);
    const interval bounds = {row->lower, row->upper};
    fmss_results_free(results);
    return bounds;
}

static double mttf(const series_text *m)
{
    return bounds_of(m, FMSS_STEADY).low;
}

/* Each module is `function` of the copies of a component whose other keys are `keys`. */
static series_text like_modules(size_t count, const char *keys, const char *function)
{
    series_text m = {HEAD};
    for (size_t i = 0; i < count; i++)
        WRITE(&m, "  u%zu: {%s}\n", i, keys);
    for (size_t i = 0; i < count; i++)
        WRITE(&m, "%s%su%zu)", i == 0 ? "system: series(" : ", ", function, i);
    WRITE(&m, ")\ndemand: 1\n");
    return m;
}

static series_text pairs(size_t count, double failure)
{
    series_text keys = {""};
    WRITE(&keys, "capacity: 1, failure_rate: %.17g, repair_rate: 1, count: 2", failure);
    return like_modules(count, keys.text, "max(");
}

/* A pair's reliability has two exponentials, and so its power has one for each binomial term. */
static double pairs_mttf(size_t count, double failure)
{
    const double sum = 3 * failure + 1;
    const double fast = (sum + sqrt(sum * sum - 8 * failure * failure)) / 2;
    const double slow = 2 * failure * failure / fast;
    double term = pow(fast / (fast - slow), (double)count);
    double total = 0;
    for (size_t k = 0; k <= count; k++) {
        total += term / ((double)(count - k) * slow + (double)k * fast);
        term *= -slow / fast * (double)(count - k) / (double)(k + 1);
    }
    return total;
}

TEST(many_pairs_have_their_closed_form_however_rare_a_failure)
{
    const double failures[] = {0.05, 1e-5, 1e-15};
    for (size_t i = 0; i < COUNT_OF(failures); i++) {
        const series_text m = pairs(100, failures[i]);
        assert_relative(mttf(&m), pairs_mttf(100, failures[i]), 1e-11);
    }
}

TEST(the_mttf_is_smooth_enough_for_differences)
{
    const double ends[] = {0.01 * (1 - 1e-5), 0.01 * (1 + 1e-5)};
    const series_text below = pairs(15, ends[0]);
    const series_text above = pairs(15, ends[1]);
    assert_relative(mttf(&above) - mttf(&below), pairs_mttf(15, ends[1]) - pairs_mttf(15, ends[0]),
                    1e-8);
}

TEST(copies_in_series_are_one_module_many_times)
{
    const series_text m = {HEAD "  u:\n    count: 1000\n    states: {a: 0, b: 1, c: 2, d: 3}\n"
                                "    rates: {d -> c: 1, c -> b: 1, b -> a: 1}\n"
                                "system: series(u)\ndemand: 1\n"};
    assert_relative(bounds_of(&m, 0.5).low, pow(1.625 * exp(-0.5), 1000), 1e-11);
}

TEST(the_mttf_is_infinite_only_if_every_module_may_last)
{
    const char *keys =
        "states: {down: 0, safe: 1, new: 2}, rates: {new -> down: 3, new -> safe: 1}";
    const series_text lasting = like_modules(30, keys, "(");
    series_text mortal = {HEAD};
    WRITE(&mortal, "  u: {%s}\n  v: {capacity: 1, failure_rate: 1e-30, repair_rate: 1}\n", keys);
    WRITE(&mortal, "system: series(u, v)\ndemand: 1\n");
    assert_true(mttf(&lasting) == (double)INFINITY);
    assert_relative(mttf(&mortal), 0.25e30, 1e-11);
}

TEST(many_modules_may_age_or_be_maintained)
{
    const series_text ageing =
        like_modules(20, "states: {down: 0, up: 1}, rates: {up -> down: age / 10}", "(");
    const series_text renewed =
        like_modules(20,
                     "states: {down: 0, up: 1}, rates: {up -> down: 1e-7}, count: 2, "
                     "maintenance: {every: 1, moves: {down: up}}",
                     "max(");
    assert_relative(mttf(&ageing), sqrt(M_PI) / 2, 1e-8);
    assert_relative(mttf(&renewed), 1 / (20 * expm1(-1e-7) * expm1(-1e-7)), 1e-8);
}

/* ---- Random models, against the same ones inside abs(), which is never split ----------------- */

static const char *const SYSTEMS[] = {
    "series(max(a, b), parallel(c), d)",
    "series(series(max(a, b), d), series(c))",
    "series(parallel(a, b), max(b, d), k_of_n(2, c))",
    "0.9 * series(a + b, max(c)) + 0.1",
    "series(series(a, b) / 2 + 0.5, max(c, d) >= 1)",
    "max(a, b) * max(c) * d",
    "stages(4 * max(a, b), 4 * parallel(c), 4 * d)",
    "stages(max(a, b), parallel(c)) * 1.5",
    "series(series(c), parallel(c) - 3, a + x, b + 1 - x)",
    "series(a + x, max(c), b + 1 - x)",
};

typedef enum timing {
    CONSTANT,
    AGEING,
    MAINTAINED,
    TIMING_COUNT
} timing;

/* Ageing takes a new solve at each instant, so its joint chains are kept smaller. */
static void write_unit(uint64_t *seed, series_text *m, char name, timing kind)
{
    const bool has_three = random_below(seed, 2) == 0 && (kind != AGEING || name != 'd');
    const double repair = kind == CONSTANT ? exp(random_between(seed, 0, 12)) : 2;
    WRITE(m, "  %c:\n    count: %d\n    states: {down: 0, %sup: 2}\n", name, name == 'c' ? 3 : 1,
          has_three ? "worn: 1, " : "");
    WRITE(m, "    initial: {up: 0.9, down: 0.1}\n    rates:\n      down -> up: %g\n", repair);
    WRITE(m, "      up -> %s: %g%s\n", has_three ? "worn" : "down", random_between(seed, 0.1, 1),
          kind == AGEING && name != 'b' ? " * age" : "");
    if (has_three)
        WRITE(m, "      worn -> down: %g\n", random_between(seed, 0.1, 1));
    if (kind == MAINTAINED)
        WRITE(m, "    maintenance: {every: %d, moves: {down: {up: 0.7}, up: {down: 0.01}}}\n",
              name == 'a' ? 2 : 1);
}

TEST(random_modules_agree_with_their_joint_chain)
{
    const double times[] = {2.5, FMSS_STEADY};
    for (uint64_t number = 0; number < 3 * COUNT_OF(SYSTEMS); number++) {
        uint64_t seed = number + 1;
        series_text split = {"format: 1\nparameters: {x: [0, 1]}\ncomponents:\n"};
        for (const char *name = "abcd"; *name != '\0'; name++)
            write_unit(&seed, &split, *name, (timing)(number % TIMING_COUNT));
        series_text joint = split;
        WRITE(&split, "system: %s\ndemand: 0.8\n", SYSTEMS[number % COUNT_OF(SYSTEMS)]);
        WRITE(&joint, "system: abs(9 + (%s))\ndemand: 9.8\n", SYSTEMS[number % COUNT_OF(SYSTEMS)]);
        for (size_t i = 0; i < COUNT_OF(times); i++) {
            const interval found = bounds_of(&split, times[i]);
            const interval expected = bounds_of(&joint, times[i]);
            assert_relative(found.low, expected.low, 1e-8);
            assert_relative(found.high, expected.high, 1e-8);
        }
    }
}

/* Wear outlasts maintenance, so cycles start in many ways. A failure is so rare that each unit has
 * an exponential life. */
static double wearing_mttf(size_t count, double mending)
{
    series_text m = {HEAD};
    WRITE(&m, "  u:\n    count: %zu\n    states: {down: 0, worn: 1, up: 2}\n", count);
    WRITE(&m, "    rates: {up -> worn: %g, worn -> down: 1e-20}\n", mending);
    WRITE(&m, "    maintenance: {every: 1, moves: {worn: {up: %g}}}\n", mending);
    WRITE(&m, "system: series(u)\ndemand: 1\n");
    return mttf(&m);
}

TEST(cycles_may_start_in_many_ways_or_forget_their_start_slowly)
{
    assert_relative(wearing_mttf(600, 0.3), wearing_mttf(1, 0.3) / 600, 1e-8);
    assert_relative(wearing_mttf(10, 1e-5), wearing_mttf(1, 1e-5) / 10, 1e-8);
}

TEST(large_modules_agree_with_their_joint_chain)
{
    const char *const systems[] = {"series(k_of_n(20, a), c)", "series(k_of_n(20, a), max(b))"};
    for (size_t i = 0; i < COUNT_OF(systems); i++) {
        series_text split = {HEAD "  a: {capacity: 1, failure_rate: 2, repair_rate: 1, count: 80}\n"
                                  "  b: {capacity: 1, failure_rate: 6, repair_rate: 1, count: 20}\n"
                                  "  c: {capacity: 1, failure_rate: 0.1, repair_rate: 1}\n"};
        series_text joint = split;
        WRITE(&split, "system: %s\ndemand: 1\n", systems[i]);
        WRITE(&joint, "system: abs(%s)\ndemand: 1\n", systems[i]);
        assert_relative(mttf(&split), mttf(&joint), 1e-9);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(many_pairs_have_their_closed_form_however_rare_a_failure),
        cmocka_unit_test(the_mttf_is_smooth_enough_for_differences),
        cmocka_unit_test(copies_in_series_are_one_module_many_times),
        cmocka_unit_test(the_mttf_is_infinite_only_if_every_module_may_last),
        cmocka_unit_test(many_modules_may_age_or_be_maintained),
        cmocka_unit_test(random_modules_agree_with_their_joint_chain),
        cmocka_unit_test(cycles_may_start_in_many_ways_or_forget_their_start_slowly),
        cmocka_unit_test(large_modules_agree_with_their_joint_chain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
