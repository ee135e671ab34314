/* Seeded plans of stages, against trying every design by closed forms. */
#include <stdlib.h>
#include <string.h>

#include "tests/support/solve.h"

enum {
    STAGES = 7,
    COUNTS = 3,    /* Each stage has 2, 3 or 4 units. */
    LEVELS = 5,    /* Performances come in steps of 25, and more than 100 is never needed. */
    MOST_NODES = 9 /* Of Simpson's rule, by which the mean of a slow decay is exact enough. */
};

typedef enum layout {
    IN_SERIES,
    WITH_BRIDGE,
    TWO_LINES,
    WITH_SPARE, /* One unit backs up all but the last stage. */
    LAYOUT_COUNT
} layout;

typedef enum unit_kind {
    TWO_STATES,
    THREE_STATES,
    ONE_CREW,
    COLD_STANDBY,
    UNIT_KIND_COUNT
} unit_kind;

typedef enum loss_kind {
    UNAVAILABILITY,
    LOST_PRODUCTION,
    RANDOM_LOAD, /* Unavailability, against a demand of 50 or 100. */
    UNRELIABILITY,
    MEAN_LOSS, /* Of units that are not repaired, in a window. */
    LOSS_KIND_COUNT
} loss_kind;

typedef enum aim_kind {
    CHEAPEST,
    WITHIN_BUDGET,
    PRICED,
    PRICED_AND_REQUIRED,
    OUT_OF_REACH, /* Within a budget. */
    AIM_KIND_COUNT
} aim_kind;

typedef struct line {
    layout shape;
    loss_kind loss;
    aim_kind aim;
    int speeds; /* 2 where the speed of all repairs is chosen too. */
    unit_kind kinds[STAGES];
    int halves[STAGES]; /* Half of a unit's capacity, in steps. */
    double rates[STAGES], prices[STAGES];
    double limit, budget, loss_price;

    /* The chance of reaching each level, by speed, node, stage and count. */
    double reach[2][MOST_NODES][STAGES][COUNTS][LEVELS];
} line;

typedef struct rating {
    double cost, loss;
} rating;

static const double WEAR = 1.25, SPARE_UP = 0.8;

static bool is_repaired(const line *p)
{
    return p->loss < UNRELIABILITY;
}

static int node_count(const line *p)
{
    return p->loss == MEAN_LOSS ? MOST_NODES : 1;
}

/* ---- The closed forms ------------------------------------------------------------------------ */

static void add_unit(double *law, int half, const double chances[3])
{
    double sum[LEVELS] = {0};
    for (int x = 0; x < LEVELS; x++)
        for (int state = 0; state < 3; state++)
            sum[x + state * half < LEVELS ? x + state * half : LEVELS - 1] +=
                law[x] * chances[state];
    memcpy(law, sum, sizeof sum);
}

static void fill_queue(const line *p, int s, int units, double ratio, double *law)
{
    const int running = p->kinds[s] == COLD_STANDBY ? 2 : units;
    double total = 0;
    double weight = 1;
    for (int down = 0; down <= units; down++) {
        const int up = units - down < running ? units - down : running;
        law[2 * up * p->halves[s] < LEVELS ? 2 * up * p->halves[s] : LEVELS - 1] += weight;
        total += weight;
        weight *= up * ratio / (p->kinds[s] == ONE_CREW ? 1 : down + 1);
    }
    for (int x = 0; x < LEVELS; x++)
        law[x] /= total;
}

static void fill_reach(const line *p, int s, int units, double speed, double time, double *reach)
{
    const double ratio = WEAR * p->rates[s] / speed;
    const double mild = p->kinds[s] == THREE_STATES ? 0.05 : 0;
    const double steady[] = {ratio / (1 + ratio + mild), mild / (1 + ratio + mild),
                             1 / (1 + ratio + mild)};
    const double decayed[] = {-expm1(-WEAR * p->rates[s] * time), 0,
                              exp(-WEAR * p->rates[s] * time)};
    double law[LEVELS] = {p->kinds[s] < ONE_CREW};
    if (p->kinds[s] >= ONE_CREW)
        fill_queue(p, s, units, ratio, law);
    for (int i = 0; p->kinds[s] < ONE_CREW && i < units; i++)
        add_unit(law, p->halves[s], is_repaired(p) ? steady : decayed);
    for (int x = LEVELS; x-- > 0;)
        reach[x] = law[x] + (x + 1 < LEVELS ? reach[x + 1] : 0);
}

static double either(double a, double b)
{
    return a + b - a * b;
}

static double system_reaches(const line *p, const double *r)
{
    const double first = r[0] * r[1] * r[2];
    const double bridge = r[4] * either(r[0], r[1]) * either(r[2], r[3]) +
                          (1 - r[4]) * either(r[0] * r[2], r[1] * r[3]);
    if (p->shape == WITH_BRIDGE)
        return bridge * r[5] * r[6];
    if (p->shape == TWO_LINES)
        return either(first, r[3] * r[4] * r[5] * r[6]);
    return either(first * r[3] * r[4] * r[5], p->shape == WITH_SPARE ? SPARE_UP : 0) * r[6];
}

/* The digits of `design` are the stages' counts, and then the speed. */
static rating rate(const line *p, int design)
{
    static const double WEIGHTS[LOSS_KIND_COUNT][LEVELS] = {{0, 0, 0, 0, 1},
                                                            {0, 0.25, 0.25, 0.25, 0.25},
                                                            {0, 0, 0.7, 0, 0.3},
                                                            {0, 0, 0, 0, 1},
                                                            {0, 0.25, 0.25, 0.25, 0.25}};
    int counts[STAGES];
    rating out = {0, 0};
    for (int s = 0; s < STAGES; s++, design /= COUNTS) {
        counts[s] = design % COUNTS;
        out.cost += 1.1 * p->prices[s] * (counts[s] + 2);
    }
    for (int node = 0, last = node_count(p) - 1; node <= last; node++)
        for (int x = 1; x < LEVELS; x++) {
            double r[STAGES];
            for (int s = 0; s < STAGES; s++)
                r[s] = p->reach[design][node][s][counts[s]][x];
            const double share =
                last == 0 ? 1 : (node == 0 || node == last ? 1 : 2 + 2 * (node % 2)) / (3.0 * last);
            out.loss += share * WEIGHTS[p->loss][x] * (1 - system_reaches(p, r));
        }
    out.cost += 40 * (design + 1) + p->loss_price * out.loss;
    return out;
}

static int design_count(const line *p)
{
    return p->speeds * (int)pow(COUNTS, STAGES);
}

/* Less is better. */
static double score(const line *p, rating r)
{
    const bool is_budgeted = p->aim == WITHIN_BUDGET || p->aim == OUT_OF_REACH;
    if (is_budgeted ? r.cost > p->budget : r.loss > p->limit)
        return INFINITY;
    return is_budgeted ? r.loss : r.cost;
}

/* ---- The model ------------------------------------------------------------------------------- */

static void draw_line(uint64_t seed, line *p)
{
    const bool are_twins = seed % 7 == 3;
    *p = (line){.shape = (layout)(seed % 3 == 2 ? seed / 3 % LAYOUT_COUNT : 0),
                .loss = (loss_kind)(seed % LOSS_KIND_COUNT),
                .aim = (aim_kind)(seed / LOSS_KIND_COUNT % AIM_KIND_COUNT),
                .speeds = seed % 4 == 1 ? 2 : 1};
    p->shape = p->loss == UNRELIABILITY || (p->shape == WITH_SPARE && !is_repaired(p)) ? IN_SERIES
                                                                                       : p->shape;
    const uint64_t first = seed;
    for (int s = 0; s < STAGES; s++) {
        seed = are_twins ? first : seed;
        p->kinds[s] = (unit_kind)random_below(
            &seed, is_repaired(p) && p->shape == IN_SERIES ? UNIT_KIND_COUNT : 1);
        p->halves[s] = 1 + (int)random_below(&seed, 2);
        p->rates[s] = random_between(&seed, 0.01, 0.08);
        p->prices[s] =
            first % 2 == 0 ? round(random_between(&seed, 5, 12)) : random_between(&seed, 5, 30);
        for (int i = 0; i < p->speeds * node_count(p) * COUNTS; i++) {
            const int speed = i / COUNTS / node_count(p);
            const int node = i / COUNTS % node_count(p);
            fill_reach(p, s, i % COUNTS + 2, speed + 1, 2 - 0.1 * node / (MOST_NODES - 1),
                       p->reach[speed][node][s][i % COUNTS]);
        }
    }
    const rating least = rate(p, 0);
    const rating most = rate(p, design_count(p) - 1);
    const double share = random_between(&seed, 0.2, 0.8);
    p->limit = p->aim == PRICED         ? 1
               : p->aim == OUT_OF_REACH ? most.loss / 2
                                        : least.loss * pow(most.loss / least.loss, share);
    p->budget = least.cost + share * (most.cost - least.cost);
    if (p->aim == PRICED || p->aim == PRICED_AND_REQUIRED)
        p->loss_price = 0.2 * (most.cost - least.cost) / sqrt(least.loss * most.loss);
}

static void write_stage(FILE *out, const line *p, int s)
{
    const char *repair = is_repaired(p) ? "speed" : "0";
    (void)fprintf(out, "  u%d: {count: n%d, capacity: %d, ", s, s, 50 * p->halves[s]);
    if (p->kinds[s] == THREE_STATES)
        (void)fprintf(out,
                      "modes: {mild: {failure_rate: 0.05, repair_rate: 1, capacity: %d}, out: {",
                      25 * p->halves[s]);
    (void)fprintf(out, "failure_rate: %.17g * wear, repair_rate: %s", p->rates[s], repair);
    if (p->kinds[s] == ONE_CREW)
        (void)fprintf(out, ", crew: c%d", s);
    (void)fputs(p->kinds[s] == THREE_STATES   ? "}}}\n"
                : p->kinds[s] == COLD_STANDBY ? ", standby: {running: 2}}\n"
                                              : "}\n",
                out);
}

static void write_plan(FILE *out, const line *p)
{
    static const char *const MEASURES[] = {"unavailability", "production_availability",
                                           "unavailability", "reliability",
                                           "production_availability"};
    const char *measure = MEASURES[p->loss];
    const char *when = p->loss == MEAN_LOSS ? "time: 2, window: 0.1"
                       : is_repaired(p)     ? "time: steady"
                                            : "time: 2";
    const bool is_loss = measure[0] == 'u';
    (void)fprintf(out, "plan:\n  judge: {%s}\n  choose:\n    speed: {values: [1, %d]}\n", when,
                  p->speeds);
    for (int s = 0; s < STAGES; s++)
        (void)fprintf(out, "    n%d: {range: [2, 4]}\n", s);
    (void)fputs("  cost: 40 * speed + markup * (0", out);
    for (int s = 0; s < STAGES; s++)
        (void)fprintf(out, " + %.17g * n%d", p->prices[s], s);
    (void)fputs(") / 10", out);
    if (p->loss_price > 0)
        (void)fprintf(out, " + %.17g * (%s%s)", p->loss_price, is_loss ? "" : "1 - ", measure);
    if (p->aim == WITHIN_BUDGET || p->aim == OUT_OF_REACH)
        (void)fprintf(out, "\n  budget: %.17g", p->budget);
    if (p->aim == WITHIN_BUDGET)
        (void)fprintf(out, "\n  %s: {measure: %s, %s}\n", is_loss ? "minimize" : "maximize",
                      measure, when);
    else if (p->aim != PRICED)
        (void)fprintf(out, "\n  require: {measure: %s, %s, %s: %.17g}\n", measure, when,
                      is_loss ? "at_most" : "at_least", is_loss ? p->limit : 1 - p->limit);
}

static fmss_model *model_of(const line *p)
{
    static const char *const SYSTEMS[] = {
        "series(s0, s1, series(s2, s3), s4, s5, s6)",
        "series(max(min(s0, s2), min(s1, s3), min(s0, s4, s3), min(s1, s4, s2)), s5, s6)",
        "max(series(s0, s1, s2), series(s3, s4, s5, s6))",
        ("series(max(s0, spare), max(s1, spare), max(s2, spare), max(s3, spare), max(s4, spare), "
         "max(s5, spare), s6)")};
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    (void)fputs("format: 1\nparameters:\n  wear: [0.7, 1, 1.25]\n  markup: [9, 11]\n  speed: 1\n",
                out);
    for (int s = 0; s < STAGES; s++)
        (void)fprintf(out, "  n%d: 2\n", s);
    (void)fputs("crews: {c0: 1, c1: 1, c2: 1, c3: 1, c4: 1, c5: 1, c6: 1}\ndefinitions:\n", out);
    for (int s = 0; s < STAGES; s++)
        (void)fprintf(out, "  s%d: parallel(u%d)\n", s, s);
    (void)fputs("components:\n  spare: {capacity: 100, unavailability: [0.1, 0.2]}\n"
                "  load: {states: [50, 100], probabilities: [0.7, 0.3]}\n",
                out);
    for (int s = 0; s < STAGES; s++)
        write_stage(out, p, s);
    (void)fprintf(out, "system: %s\ndemand: %s\n", SYSTEMS[p->shape],
                  p->loss == RANDOM_LOAD ? "load" : "100");
    write_plan(out, p);
    (void)fclose(out);
    fmss_model *model = parse_model(text);
    free(text);
    return model;
}

/* ---- The checks ------------------------------------------------------------------------------ */

static fmss_results *plan_with(const line *p, double effort, size_t threads)
{
    fmss_model *model = model_of(p);
    fmss_query *query = make_query((question){.threads = threads});
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(fmss_query_set_effort(query, effort, &error), error);
    assert_ok(fmss_plan(model, query, &results, &error), error);
    fmss_query_free(query);
    fmss_model_free(model);
    return results;
}

static const fmss_row *first_row(const fmss_results *results, const char *quantity)
{
    for (size_t i = 0; i < fmss_results_row_count(results); i++)
        if (strcmp(fmss_results_row(results, i)->quantity, quantity) == 0)
            return fmss_results_row(results, i);
    return NULL;
}

static int design_of(const fmss_results *results, const char *quantity)
{
    const fmss_row *rows = first_row(results, quantity);
    assert_non_null(rows);
    int design = (int)rows[0].lower - 1;
    for (int s = STAGES; s > 0; s--)
        design = design * COUNTS + (int)rows[s].lower - 2;
    return design;
}

static double best_score(const line *p, int left_out)
{
    double best = INFINITY;
    for (int design = 0; design < design_count(p); design++)
        best = design == left_out ? best : fmin(best, score(p, rate(p, design)));
    return best;
}

static uint64_t seed_count(uint64_t usual)
{
    const char *scale = getenv("FMSS_TEST_SCALE");
    return usual * (scale == NULL ? 1 : strtoull(scale, NULL, 10));
}

TEST(the_best_design_and_its_runner_up_are_those_of_trying_all)
{
    static line p;
    for (uint64_t seed = 0; seed < seed_count(25); seed++) {
        draw_line(seed, &p);
        fmss_results *results = plan_with(&p, 1, 1);
        const int best = design_of(results, "decision");
        assert_int_equal(first_row(results, "cost")->status, FMSS_EXACT);
        assert_int_equal(fmss_results_met(results), p.aim != OUT_OF_REACH);
        assert_relative(first_row(results, "cost")->upper, rate(&p, best).cost, 1e-8);
        assert_relative(score(&p, rate(&p, best)), best_score(&p, -1), 1e-8);
        if (p.aim != OUT_OF_REACH)
            assert_relative(score(&p, rate(&p, design_of(results, "runner_up_decision"))),
                            best_score(&p, best), 1e-8);
        fmss_results_free(results);
    }
}

TEST(the_gap_of_a_search_that_is_cut_short_is_true)
{
    static line p;
    size_t gaps = 0;
    for (uint64_t seed = 0; seed < seed_count(4); seed++) {
        draw_line(32 + 24 * seed, &p);
        if (p.aim == OUT_OF_REACH)
            continue;
        fmss_results *results = plan_with(&p, 1e-4 * (double)(seed % 4), 1);
        const fmss_row *gap = first_row(results, "gap");
        const double found = score(&p, rate(&p, design_of(results, "decision")));
        const double best = best_score(&p, -1);
        assert_true(fmss_results_met(results));
        assert_int_equal(first_row(results, "cost")->status,
                         gap == NULL ? FMSS_EXACT : FMSS_SEARCHED);
        assert_true(found - (gap == NULL ? 0 : gap->upper) <= best * (1 + 1e-8));
        assert_true(found <= (p.aim == WITHIN_BUDGET ? 2 : 1.1) * best);
        gaps += gap != NULL;
        fmss_results_free(results);
    }
    assert_true(gaps > 1);
}

TEST(the_rows_do_not_depend_on_the_threads)
{
    static line p;
    for (uint64_t seed = 31; seed <= 32; seed++) {
        draw_line(seed, &p);
        fmss_results *alone = plan_with(&p, 1e-3, 1);
        fmss_results *shared = plan_with(&p, 1e-3, 3);
        assert_int_equal(fmss_results_row_count(shared), fmss_results_row_count(alone));
        for (size_t i = 0; i < fmss_results_row_count(alone); i++)
            assert_near(fmss_results_row(shared, i)->upper, fmss_results_row(alone, i)->upper, 0);
        fmss_results_free(alone);
        fmss_results_free(shared);
    }
}

/* Of 3^50 designs, all those with as many units of each count tie. */
TEST(fifty_equal_stages_are_planned_exactly)
{
    fmss_model *model = NULL;
    fmss_results *results = NULL;
    fmss_error error;
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    static const char *const PARTS[][2] = {
        {"format: 1\ndemand: 1\nparameters:", "\n  n@: 2"},
        {"\ncomponents:", "\n  u@: {count: n@, unavailability: [0.01, 0.02]}"},
        {"\nsystem: series(1", ", parallel(u@)"},
        {")\nplan:\n  require: {at_least: 0.995}\n  cost: 0", " + n@"},
        {"\n  choose:", "\n    n@: {values: [2, 3, 4]}"}};
    for (size_t part = 0; part < COUNT_OF(PARTS); part++) {
        (void)fputs(PARTS[part][0], out);
        for (int s = 0; s < 50; s++)
            for (const char *c = PARTS[part][1]; *c != '\0'; c++)
                (void)(*c == '@' ? fprintf(out, "%d", s) : fputc(*c, out));
    }
    (void)fclose(out);
    model = parse_model(text);
    assert_ok(fmss_plan(model, NULL, &results, &error), error);
    int threes = 0;
    while (pow(1 - 0.02 * 0.02, 50 - threes) * pow(1 - pow(0.02, 3), threes) < 0.995)
        threes++;
    assert_bounds(first_row(results, "cost"), 100 + threes, 100 + threes, 0);
    assert_bounds(first_row(results, "runner_up_cost"), 100 + threes, 100 + threes, 0);
    assert_int_equal(first_row(results, "cost")->status, FMSS_EXACT);
    fmss_results_free(results);
    fmss_model_free(model);
    free(text);
}

/* More units of z change nothing, so its cheapest two counts win. */
TEST(of_designs_with_an_equal_measure_the_cheaper_comes_first)
{
    fmss_model *model =
        parse_model("format: 1\nparameters: {a: 1, b: 1, c: 1}\ncomponents:\n"
                    "  x: {count: a, unavailability: 0.5}\n  y: {count: b, unavailability: 0.5}\n"
                    "  z: {count: c, unavailability: 0.3}\n"
                    "system: series(max(x), max(y), 1 + parallel(z))\ndemand: 1\nplan:\n"
                    "  choose: {a: {range: [1, 9]}, b: {range: [1, 9]}, c: {range: [1, 20]}}\n"
                    "  cost: a + b + c\n  maximize: availability\n");
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(fmss_plan(model, NULL, &results, &error), error);
    assert_bounds(first_row(results, "cost"), 19, 19, 0);
    assert_bounds(first_row(results, "runner_up_cost"), 20, 20, 0);
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(options_that_are_not_valid_are_left_out_with_a_warning)
{
    fmss_model *model =
        parse_model("format: 1\nparameters: {a: 3, b: 3, c: 3, k: 3}\ncomponents:\n"
                    "  x: {count: a, unavailability: 0.1}\n  y: {count: b, unavailability: 0.1}\n"
                    "  z: {count: c, unavailability: 0.1}\n"
                    "system: series(k_of_n(k, x), max(y), max(z))\ndemand: 1\nplan:\n"
                    "  choose: {a: {range: [1, 11]}, b: {range: [1, 11]}, c: {range: [1, 11]}}\n"
                    "  cost: a + b + c\n  require: {at_least: 0.5}\n");
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(fmss_plan(model, NULL, &results, &error), error);
    assert_bounds(first_row(results, "cost"), 5, 5, 0);
    assert_true(has_warning(results, "left out"));
    fmss_results_free(results);
    assert_ok(fmss_model_set(model, "a", fmss_number(12), &error), error);
    assert_ok(fmss_model_set(model, "k", fmss_number(12), &error), error);
    assert_int_equal(fmss_plan(model, NULL, &results, &error), FMSS_BAD_INPUT);
    assert_contains(error.message, "valid for no design");
    fmss_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_best_design_and_its_runner_up_are_those_of_trying_all),
        cmocka_unit_test(the_gap_of_a_search_that_is_cut_short_is_true),
        cmocka_unit_test(the_rows_do_not_depend_on_the_threads),
        cmocka_unit_test(options_that_are_not_valid_are_left_out_with_a_warning),
        cmocka_unit_test(of_designs_with_an_equal_measure_the_cheaper_comes_first),
        cmocka_unit_test(fifty_equal_stages_are_planned_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
