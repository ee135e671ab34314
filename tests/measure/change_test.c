/* What is proved of the change between two random cases, against its values at points. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "analysis/bound/bound.h"
#include "analysis/bound/change.h"
#include "measure/compound/change.h"
#include "model/comparison.h"
#include "tests/measure/bench.h"
#include "tests/support/seeds.h"

enum {
    ROOM = 2000,
    STARTS = 3
};

/* In the second case, some $ becomes another factor, or some # another number. */
static const char *const UNITS[] = {
    "count: #, capacity: $ * 5, failure_rate: '$ * @ / 20', mttr: '$ * @ / 2'",
    "count: #, capacity: '4 + @ / 4', failure_rate: $ * shared, mttr: '@ / 2'",
    ("count: #, capacity: 6, modes: {a: {failure_rate: '$ * wear * @ / 30', mttr: @}, "
     "b: {failure_rate: '$ * wear * @ / 10', mttr: $, capacity: 3}}"),
    ("states: {d: 0, h: 3, u: 6}, "
     "rates: {u -> h: '$ * @ / 9', h -> d: '$ * @ / 9', d -> h: @, h -> u: $}"),
    "count: #, capacity: 5, unavailability: '$ * @ / 60'"};
static const size_t UNITS_WITH_CREWS = 3;

static const char *const STRUCTURES[] = {
    "series(parallel(a), parallel(b), parallel(c), parallel(d))",
    "series(parallel(a, b), max(max(c), series(d)))",
    "parallel(series(parallel(a), max(b)), series(parallel(c), parallel(d)))",
    "max(series(parallel(a), parallel(b)), series(parallel(a), parallel(c, d)))",
    "series(12 + parallel(a) - parallel(b), parallel(c, d))"};

static const measure_id KINDS[] = {AVAILABILITY, UNAVAILABILITY, DEFICIENCY, PERFORMANCE,
                                   PRODUCTION_AVAILABILITY};

typedef struct trial {
    bench cases[2];
    compiled_system both;
    const measure *f;
    measure_call call;
    double time, point[MOST_UNKNOWNS];
    uint64_t seed;
} trial;

static void write_pattern(trial *t, char *pattern)
{
    const bool has_crews = random_below(&t->seed, 2) == 0;
    size_t at = (size_t)sprintf(pattern, "format: 1\nparameters: {shared: '@ / 20', wear: $}\n"
                                         "crews: {f: #, g: 1}\ncomponents:\n");
    for (int name = 'a'; name <= 'd'; name++) {
        const size_t kind = random_below(&t->seed, COUNT_OF(UNITS));
        const size_t crew = has_crews && kind < UNITS_WITH_CREWS ? random_below(&t->seed, 5) : 0;
        at += (size_t)sprintf(pattern + at, "  %c: {%s%s}\n", name, UNITS[kind],
                              crew > 1    ? ", crew: f"
                              : crew == 1 ? ", crew: g"
                                          : "");
    }
    (void)sprintf(pattern + at, "system: %s\ndemand: %s\n",
                  STRUCTURES[random_below(&t->seed, COUNT_OF(STRUCTURES))],
                  random_below(&t->seed, 4) == 0 ? "$ * (4 + @ / 2)" : "$ * 5");
    t->time = has_crews || random_below(&t->seed, 2) == 0 ? FMSS_STEADY : 1.5;
}

static void write_cases(trial *t, char texts[2][ROOM])
{
    static const char *const FACTORS[] = {"0.5", "0.9", "1.1", "2.0"};
    char pattern[ROOM];
    size_t marks = 0;
    write_pattern(t, pattern);
    for (const char *c = pattern; *c != '\0'; c++)
        marks += *c == '$' || *c == '#';
    const size_t first =
        random_below(&t->seed, 4) == 0 ? random_below(&t->seed, 2) : random_below(&t->seed, marks);
    const size_t second = random_below(&t->seed, 3 * marks);
    size_t at = 0;
    marks = 0;
    for (const char *c = pattern; *c != '\0'; c++) {
        const bool changes = marks == first || marks == second;
        marks += *c == '$' || *c == '#';
        texts[0][at] = texts[1][at] = *c;
        if (*c == '#') {
            texts[0][at] = (char)('1' + random_below(&t->seed, 2));
            texts[1][at] = (char)(texts[0][at] + changes);
        } else if (*c == '$') {
            memcpy(texts[0] + at, "1.0", 3);
            memcpy(texts[1] + at, changes ? FACTORS[random_below(&t->seed, 4)] : "1.0", 3);
            at += 2;
        }
        at++;
    }
    texts[0][at] = texts[1][at] = '\0';
}

static void open_trial(trial *t)
{
    static const double SPREADS[] = {0.01, 0.5, 2};
    char texts[2][ROOM];
    bench *b = t->cases;
    write_cases(t, texts);
    const double spread = SPREADS[random_below(&t->seed, COUNT_OF(SPREADS))];
    const measure_id id = KINDS[random_below(&t->seed, COUNT_OF(KINDS))];
    for (size_t c = 0; c < 2; c++) {
        uint64_t seed = t->seed;
        open_bench(texts[c], spread, (axis){1, &t->time, NULL}, &seed, &b[c]);
    }
    assert_ok(cases_unite((compiled_system *const[]){&b[0].system, &b[1].system}, &b->memory,
                          &t->both, &b->error),
              b->error);
    const measure_request request = {&t->both, .uses = 1, .memory = &b->memory, .error = &b->error};
    const case_pair cases = {kind_of(id), make_measure(&b[0], id), make_measure(&b[1], id),
                             random_below(&t->seed, 2) == 0};
    assert_ok(change_make(&request, cases, WHOLE_LINE, NULL, &t->f), b->error);
    assert_ok(call_begin(t->f, &b->w, &b->memory, &t->call), b->error);
    b->w.effort = 0.01;
}

/* Flips one unknown after another, and keeps what leads toward an end. */
static void check_climb(trial *t, side end, interval safe)
{
    bench *b = t->cases;
    const case_change *known = t->f->formula->change;
    const double noise = t->time == FMSS_STEADY ? 1e-12 : 1e-8;
    double value = value_at(b, &t->call, t->point, 0);
    for (size_t u = 0; u < t->both.unknowns.count; u++) {
        const double before = t->point[u];
        t->point[u] = before == b->box[u].high ? b->box[u].low : b->box[u].high;
        const double other = value_at(b, &t->call, t->point, 0);
        const double slope = t->point[u] > before ? other - value : value - other;
        assert_near(other, interval_clamp(safe, other), noise);
        if (known != NULL)
            assert_near(slope, interval_clamp(slopes_of_trend(known->trends[u]), slope), noise);
        if ((other > value) == (end == UPPER))
            value = other;
        else
            t->point[u] = before;
    }
}

TEST(no_point_passes_an_enclosure_or_goes_against_a_direction)
{
    const seed_range seeds = seeds_for(120);
    size_t enclosed = 0;
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        trial t = {.seed = seed};
        bench *b = t.cases;
        interval safe;
        open_trial(&t);
        assert_ok(change_enclose(&b->w, t.f, b->box, bound_measure, &b->memory, &safe), b->error);
        enclosed += safe.high - safe.low < 0.5 * (t.f->limits.high - t.f->limits.low);
        for (size_t start = 0; start < 2 * (size_t)STARTS; start++) {
            for (size_t u = 0; u < t.both.unknowns.count; u++)
                t.point[u] = random_between(&t.seed, b->box[u].low, b->box[u].high);
            check_climb(&t, (side)(start % 2), safe);
        }
        close_bench(&b[0]);
        close_bench(&b[1]);
    }
    assert_true(3 * enclosed > seeds.end - seeds.first);
}

/* ---- How tight it is ------------------------------------------------------------------------- */

TEST(the_improvements_of_a_plant_with_a_crew_have_close_safe_ends)
{
    fmss_model *model = load_model(EXAMPLES "gas-plant.yaml");
    fmss_results *results =
        importance_of(model, (question){"production_availability", .alphas = NUMBERS(0),
                                        .quantities = "improvement"});
    for (size_t i = 0; i < fmss_results_row_count(results); i++) {
        const fmss_row *row = fmss_results_row(results, i);
        assert_true(row->safe_upper < 4 * row->upper);
        assert_true(row->safe_lower >= 0 || strchr(row->subject, '/') != NULL);
    }
    const fmss_row *row = find_row(results, "improvement", "meter", NULL, FMSS_STEADY, 0);
    assert_relative(row->safe_lower, row->lower, 0.15);
    assert_relative(row->safe_upper, row->upper, 0.15);
    fmss_results_free(results);
    fmss_model_free(model);
}

/* Thirty stages of two units each, all out for 1 % to 5 % of the time. */
static void check_stages(const char *changes, double lower, double upper)
{
    char text[4 * ROOM];
    size_t at = (size_t)sprintf(text, "format: 1\ncomponents:\n");
    for (int i = 0; i < 30; i++)
        at += (size_t)sprintf(text + at,
                              "  s%d: {count: 2, capacity: 1, unavailability: [0.01, 0.05]}\n", i);
    at += (size_t)sprintf(text + at, "system: series(parallel(s0)");
    for (int i = 1; i < 30; i++)
        at += (size_t)sprintf(text + at, ", parallel(s%d)", i);
    (void)sprintf(text + at, ")\ndemand: 1\nscenarios: {other: %s}\n", changes);
    fmss_results *results =
        solve_text(text, (question){"availability", .alphas = NUMBERS(0), .differences = "other"});
    const fmss_row *row = fmss_results_row(results, 0);
    assert_relative_bounds(row, lower * pow(1 - 0.05 * 0.05, 29), upper * pow(1 - 0.01 * 0.01, 29),
                           1e-6);
    assert_int_equal(row->status, FMSS_EXACT);
    fmss_results_free(results);
}

TEST(a_change_in_one_of_many_stages_is_exact)
{
    check_stages("{scale: {s7.unavailability: 0.5}}", 0.75 * 0.01 * 0.01, 0.75 * 0.05 * 0.05);
    check_stages("{set: {s7.count: 3}}", 0.99 * 0.01 * 0.01, 0.95 * 0.05 * 0.05);
}

TEST(a_gain_in_deficiency_is_close_over_fuzzy_performances)
{
    fmss_results *results = solve_file(EXAMPLES "smart-grid.yaml",
                                       (question){"deficiency", .times = NUMBERS(10),
                                                  .alphas = NUMBERS(0), .differences = "better"});
    const fmss_row *row = fmss_results_row(results, 0);
    assert_true(row->safe_upper < 0);
    assert_relative(row->safe_lower, row->lower, 0.3);
    fmss_results_free(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_point_passes_an_enclosure_or_goes_against_a_direction),
        cmocka_unit_test(the_improvements_of_a_plant_with_a_crew_have_close_safe_ends),
        cmocka_unit_test(a_change_in_one_of_many_stages_is_exact),
        cmocka_unit_test(a_gain_in_deficiency_is_close_over_fuzzy_performances),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
