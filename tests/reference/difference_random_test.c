/* Differences against a brute force: at each point of the shared box, both cases are written out
 * with plain numbers, by the rule of the manual, and solved apart. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "tests/support/seeds.h"
#include "tests/support/solve.h"

enum {
    VALUE_COUNT = 7,
    FIRST_PERFORMANCE = 5,
    POINTS_TRIED = 24,
    ROOM = 2048
};

static const char *const NAMES[VALUE_COUNT] = {
    "wear", "mend", "valve.mttf", "valve.repair_rate", "spare.failure_rate", "flow", "demand"};
static const double PEAKS[VALUE_COUNT] = {0.2, 1.5, 8, 2, 0.4, 5, 9};

static const char *const MEASURES[] = {
    "availability", "unavailability",    "performance",
    "deficiency",   "frequency",         "reliability",
    "mttf",         "mean_availability", "production_availability"};

typedef enum treatment {
    KEPT,
    SCALED,
    WIDENED,
    SET
} treatment;

typedef struct drawn_value {
    double low, peak, high;
    treatment how;
    double factor; /* One that is set is a new triangle, at this multiple of the old. */
} drawn_value;

typedef struct trial {
    drawn_value values[VALUE_COUNT];
    int counts[2];
    bool has_crew;
    question asked;
} trial;

typedef struct spelt {
    char text[96];
} spelt;

static spelt triangle(const drawn_value *v, double factor)
{
    spelt out;
    (void)snprintf(out.text, sizeof out.text, "[%.17g, %.17g, %.17g]", factor * v->low,
                   factor * v->peak, factor * v->high);
    return out;
}

static size_t write_model(const trial *t, const spelt *v, int count, char *text)
{
    const char *crew = t->has_crew ? ", crew: fitter" : "";
    return (size_t)snprintf(
        text, ROOM,
        "format: 1\nparameters: {wear: %s, mend: %s, flow: %s}\n%scomponents:\n"
        "  pumps: {count: %d, capacity: flow, failure_rate: wear, repair_rate: mend%s}\n"
        "  valve: {capacity: 20, mttf: %s, repair_rate: %s%s}\n"
        "  spare: {capacity: 3, failure_rate: %s, repair_rate: 2 * mend}\n"
        "system: series(valve, parallel(pumps, spare))\ndemand: %s\n",
        v[0].text, v[1].text, v[5].text, t->has_crew ? "crews: {fitter: 1}\n" : "", count, crew,
        v[2].text, v[3].text, crew, v[4].text, v[6].text);
}

static fmss_results *solve_difference(const trial *t)
{
    static const char *const KEYS[] = {[SCALED] = "scale", [WIDENED] = "widen", [SET] = "set"};
    char text[2 * ROOM];
    spelt fuzzy[VALUE_COUNT];
    for (size_t i = 0; i < VALUE_COUNT; i++)
        fuzzy[i] = triangle(&t->values[i], 1);
    size_t at = write_model(t, fuzzy, t->counts[0], text);
    at += (size_t)sprintf(text + at, "scenarios:\n  other:\n");
    for (treatment how = SCALED; how <= SET; how++) {
        at += (size_t)sprintf(text + at, "    %s:\n      pumps.count: %d\n", KEYS[how],
                              how == SET ? t->counts[1] : 1);
        for (size_t i = 0; i < VALUE_COUNT; i++) {
            const drawn_value *v = &t->values[i];
            if (v->how == how && how == SET)
                at += (size_t)sprintf(text + at, "      %s: %s\n", NAMES[i],
                                      triangle(v, v->factor).text);
            else if (v->how == how)
                at += (size_t)sprintf(text + at, "      %s: %.17g\n", NAMES[i], v->factor);
        }
    }
    question asked = t->asked;
    asked.differences = "other";
    asked.explain = true;
    return solve_text(text, asked);
}

static double crisp_measure(const trial *t, const double *numbers, int count)
{
    char text[ROOM];
    spelt crisp[VALUE_COUNT];
    for (size_t i = 0; i < VALUE_COUNT; i++)
        (void)snprintf(crisp[i].text, sizeof crisp[i].text, "%.17g", numbers[i]);
    (void)write_model(t, crisp, count, text);
    fmss_results *results = solve_text(text, t->asked);
    const double value = fmss_results_row(results, 0)->lower;
    fmss_results_free(results);
    return value;
}

/* `own` has the values that the scenario sets. */
static double difference_at(const trial *t, const double *shared, const double *own)
{
    double changed[VALUE_COUNT];
    for (size_t i = 0; i < VALUE_COUNT; i++) {
        const drawn_value *v = &t->values[i];
        const double by_treatment[] = {shared[i], v->factor * shared[i],
                                       v->peak + v->factor * (shared[i] - v->peak), own[i]};
        changed[i] = by_treatment[v->how];
    }
    return crisp_measure(t, changed, t->counts[1]) - crisp_measure(t, shared, t->counts[0]);
}

static double somewhere_in(const drawn_value *v, bool at_corner, uint64_t *seed)
{
    const double share = at_corner ? (double)random_below(seed, 2) : random_between(seed, 0, 1);
    return v->low + share * (v->high - v->low);
}

static void check_points(const trial *t, const fmss_row *row, double slack, uint64_t *seed)
{
    for (size_t k = 0; k < POINTS_TRIED; k++) {
        double shared[VALUE_COUNT];
        double own[VALUE_COUNT];
        for (size_t i = 0; i < VALUE_COUNT; i++) {
            shared[i] = somewhere_in(&t->values[i], k % 3 > 0, seed);
            own[i] = t->values[i].factor * somewhere_in(&t->values[i], k % 3 > 0, seed);
        }
        const double found = difference_at(t, shared, own);
        assert_near(found, fmin(fmax(found, row->safe_lower), row->safe_upper), slack);
    }
}

static double witness_of(const fmss_row *row, const char *name, bool is_upper, double otherwise)
{
    const fmss_witness *found = find_witness(row, name);
    return found == NULL ? otherwise : is_upper ? found->at_upper : found->at_lower;
}

static void check_witness(const trial *t, const fmss_row *row, bool is_upper, double slack)
{
    double shared[VALUE_COUNT];
    double own[VALUE_COUNT];
    for (size_t i = 0; i < VALUE_COUNT; i++) {
        char name[64];
        (void)snprintf(name, sizeof name, "%s (other)", NAMES[i]);
        shared[i] = witness_of(row, NAMES[i], is_upper, t->values[i].peak);
        own[i] = witness_of(row, name, is_upper, t->values[i].factor * t->values[i].peak);
    }
    assert_near(difference_at(t, shared, own), is_upper ? row->upper : row->lower, slack);
}

static trial draw_trial(uint64_t *seed, bool fuzzy_performances)
{
    static const double TIMES[] = {FMSS_STEADY, 2};
    static const double WIDEST = 0;
    const size_t which = random_below(seed, COUNT_OF(MEASURES));
    const bool is_timed = random_below(seed, 3) == 0 || strcmp(MEASURES[which], "reliability") == 0;
    trial t = {
        .asked = {MEASURES[which], "extension", {1, TIMES + is_timed}, {1, &WIDEST}, .threads = 1}};
    t.asked.window = is_timed && which > 6 ? 0.5 * (double)random_below(seed, 2) : 0;
    t.has_crew = random_below(seed, 3) == 0;
    t.counts[0] = 2;
    t.counts[1] = 2 + (random_below(seed, 4) == 0);
    for (size_t i = 0; i < VALUE_COUNT; i++) {
        drawn_value *v = &t.values[i];
        const bool is_fuzzy =
            i < FIRST_PERFORMANCE ? random_below(seed, 2) == 0 : fuzzy_performances;
        const double spread = !is_fuzzy ? 0 : i < FIRST_PERFORMANCE ? 0.4 : 0.2;
        v->peak = PEAKS[i] * random_between(seed, 0.8, 1.2);
        v->low = v->peak * (1 - spread * random_between(seed, 0.2, 1));
        v->high = v->peak * (1 + spread * random_between(seed, 0.2, 1));
        v->how = random_below(seed, 3) > 0 ? KEPT : (treatment)(1 + random_below(seed, 3));
        v->factor =
            i < FIRST_PERFORMANCE ? random_between(seed, 0.5, 2) : random_between(seed, 0.9, 1.1);
    }
    return t;
}

/* Returns the share of the rows that are exact. */
static double check_trials(size_t count, bool fuzzy_performances)
{
    const seed_range seeds = seeds_for(count);
    double exact = 0;
    for (uint64_t first = seeds.first; first < seeds.end; first++) {
        uint64_t seed = first;
        const trial t = draw_trial(&seed, fuzzy_performances);
        fmss_results *results = solve_difference(&t);
        const fmss_row *row = find_row(
            results, "difference", t.asked.measures, NULL,
            strcmp(t.asked.measures, "mttf") == 0 ? FMSS_STEADY : t.asked.times.values[0], 0);
        const double slack = 1e-9 + 2e-6 * fmax(fabs(row->lower), fabs(row->upper));
        check_points(&t, row, slack, &seed);
        for (size_t end = 0; end < 2 && row->status != FMSS_ENCLOSED; end++)
            check_witness(&t, row, end == 1, slack);
        exact += row->status == FMSS_EXACT;
        fmss_results_free(results);
    }
    return exact / (double)(seeds.end - seeds.first);
}

TEST(differences_over_fuzzy_rates_agree_with_brute_force)
{
    assert_true(check_trials(24, false) > 0.7);
}

TEST(so_do_those_over_fuzzy_performances)
{
    (void)check_trials(16, true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(differences_over_fuzzy_rates_agree_with_brute_force),
        cmocka_unit_test(so_do_those_over_fuzzy_performances),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
