/* Seeded random plans against a fine grid, whose designs are judged by a closed form. */
#include <stdlib.h>

#include "tests/support/solve.h"

enum {
    MOST_PUMPS = 5,
    MOST_VALVES = 2,
    GRID_STEPS = 120
};

/* Pumps in parallel, in series with valves in parallel. A crew that hurries causes failures. */
typedef struct station {
    double failure, repair, haste, demand;
    double prices[4];
    bool sized;    /* The pumps' size is chosen too. */
    bool budgeted; /* `limit` is a budget, and else the availability required. */
    double limit;
} station;

typedef struct design {
    double pumps, valves, crew, size;
} design;

static double cost_of(const station *s, design d)
{
    return s->prices[0] * d.pumps + s->prices[1] * d.valves + s->prices[2] * d.crew +
           s->prices[3] * d.size * d.pumps;
}

static double availability_of(const station *s, design d)
{
    const double failure = s->failure + s->haste * d.crew * d.crew;
    const double down = failure / (failure + s->repair * d.crew);
    double enough = 0;
    double ways = 1;
    for (int up = 0; up <= (int)d.pumps; ways *= (d.pumps - up) / (up + 1), up++)
        if (up * d.size >= s->demand * (1 - 1e-10))
            enough += ways * pow(1 - down, up) * pow(down, d.pumps - up);
    return enough * (1 - pow(1 / (1 + 10 * d.crew), d.valves));
}

/* Less is better, and a design that is not feasible is infinitely bad. */
static double score_of(const station *s, design d, double slack)
{
    const double cost = cost_of(s, d);
    const double availability = availability_of(s, d);
    if (s->budgeted)
        return cost <= s->limit * (1 + slack) ? 1 - availability : (double)INFINITY;
    return availability >= s->limit - slack ? cost : (double)INFINITY;
}

static double best_on_grid(const station *s, double pumps, double valves)
{
    double best = INFINITY;
    for (int i = 0; i <= GRID_STEPS; i++)
        for (int j = 0; j <= (s->sized ? GRID_STEPS : 0); j++) {
            const design d = {pumps, valves, 0.5 + 3.5 * i / GRID_STEPS, 40 + 0.5 * j};
            best = fmin(best, score_of(s, d, 0));
        }
    return best;
}

static station draw_station(uint64_t seed)
{
    station s = {.haste = seed % 3 == 1, .sized = seed % 4 == 2, .budgeted = seed % 5 < 2};
    s.failure = random_between(&seed, 0.5, 3);
    s.repair = random_between(&seed, 8, 30);
    s.haste *= random_between(&seed, 0.2, 2);
    s.demand = random_between(&seed, 50, 120);
    for (size_t i = 0; i < 3; i++)
        s.prices[i] = random_between(&seed, 20, 200);
    s.prices[3] = random_between(&seed, 0.2, 2);
    s.limit = s.budgeted ? random_between(&seed, 700, 1500)
                         : 1 - pow(10, random_between(&seed, -3.3, -1));
    return s;
}

static fmss_model *model_of(const station *s)
{
    char aim[100];
    char text[1200];
    (void)snprintf(aim, sizeof aim,
                   s->budgeted ? "budget: %.17g\n  maximize: availability"
                               : "require: {at_least: %.17g}",
                   s->limit);
    (void)snprintf(text, sizeof text,
                   "format: 1\n"
                   "parameters: {n: 1, m: 1, crew: 1, size: 40, wear: [0.1, %.17g]}\n"
                   "components:\n"
                   "  pumps: {count: n, capacity: size, failure_rate: wear + %.17g * crew^2,\n"
                   "          repair_rate: %.17g * crew}\n"
                   "  valves: {count: m, capacity: 500, failure_rate: 1, repair_rate: 10 * crew}\n"
                   "system: series(parallel(pumps), parallel(valves))\n"
                   "demand: [10, %.17g]\n"
                   "plan:\n"
                   "  choose: {n: {range: [1, %d]}, m: {range: [1, %d]}, crew: {range: [0.5, 4]},\n"
                   "           size: {range: [40, %d]}}\n"
                   "  cost: %.17g * n + %.17g * m + %.17g * crew + %.17g * size * n\n"
                   "  %s\n",
                   s->failure, s->haste, s->repair, s->demand, MOST_PUMPS, MOST_VALVES,
                   s->sized ? 100 : 40, s->prices[0], s->prices[1], s->prices[2], s->prices[3],
                   aim);
    return parse_model(text);
}

static fmss_results *plan_with(const fmss_model *model, size_t threads)
{
    fmss_query *query = NULL;
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(fmss_query_new(&query, &error), error);
    assert_ok(fmss_query_set_threads(query, threads, &error), error);
    assert_ok(fmss_plan(model, query, &results, &error), error);
    fmss_query_free(query);
    return results;
}

static double value_of(const fmss_results *results, const char *quantity, const char *subject)
{
    return find_row(results, quantity, subject, NULL, FMSS_STEADY, 0)->lower;
}

static design design_of(const fmss_results *results, const char *quantity)
{
    return (design){value_of(results, quantity, "n"), value_of(results, quantity, "m"),
                    value_of(results, quantity, "crew"), value_of(results, quantity, "size")};
}

/* No combination but the one left out has a better point than `found`, which is feasible. */
static void check_against_grid(const station *s, design found, design left_out)
{
    const double score = score_of(s, found, 1e-13);
    assert_true(isfinite(score));
    for (int n = 1; n <= MOST_PUMPS; n++)
        for (int m = 1; m <= MOST_VALVES; m++)
            if (n != left_out.pumps || m != left_out.valves)
                assert_true(best_on_grid(s, n, m) >= score * (1 - 1e-6));
}

static bool check_station(const station *s)
{
    fmss_model *model = model_of(s);
    fmss_results *results = plan_with(model, 1);
    const bool met = fmss_results_met(results);
    size_t feasible = 0;
    for (int n = 1; n <= MOST_PUMPS; n++)
        for (int m = 1; m <= MOST_VALVES; m++)
            feasible += isfinite(best_on_grid(s, n, m)) ? 1 : 0;
    assert_true(met || feasible == 0);
    if (met)
        check_against_grid(s, design_of(results, "decision"), (design){0});
    if (feasible > 1)
        check_against_grid(s, design_of(results, "runner_up_decision"),
                           design_of(results, "decision"));
    fmss_results_free(results);
    fmss_model_free(model);
    return met;
}

TEST(no_point_of_a_grid_is_feasible_and_better)
{
    const char *scale = getenv("FMSS_TEST_SCALE");
    const uint64_t count = 10 * (scale == NULL ? 1 : strtoull(scale, NULL, 10));
    uint64_t met = 0;
    for (uint64_t seed = 0; seed < count; seed++) {
        const station s = draw_station(seed);
        met += check_station(&s);
    }
    assert_true(2 * met > count);
}

TEST(the_rows_do_not_depend_on_the_threads)
{
    const station s = draw_station(4);
    fmss_model *model = model_of(&s);
    fmss_results *alone = plan_with(model, 1);
    fmss_results *shared = plan_with(model, 3);
    assert_int_equal(fmss_results_row_count(shared), fmss_results_row_count(alone));
    for (size_t i = 0; i < fmss_results_row_count(alone); i++) {
        assert_near(fmss_results_row(shared, i)->lower, fmss_results_row(alone, i)->lower, 0);
        assert_int_equal(fmss_results_row(shared, i)->status, fmss_results_row(alone, i)->status);
    }
    fmss_results_free(alone);
    fmss_results_free(shared);
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_point_of_a_grid_is_feasible_and_better),
        cmocka_unit_test(the_rows_do_not_depend_on_the_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
