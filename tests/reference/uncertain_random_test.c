/* The method uncertain on seeded random models, against a list of their joint states. The brute
 * force finds each direction by differences, at random points and corners. */
#include <stdlib.h>
#include <string.h>

#include "tests/support/solve.h"

enum {
    MODELS = 40,
    PARTS = 3,
    UNITS = 4, /* The last part has two. */
    MOST_STATES = 3,
    MOST_JOINT = 81,
    MOST_VALUES = 24,
    PROBES = 24,
    PIECES = 8 /* Of the integral over alpha. */
};

static const double ALPHAS[] = {0, 0.13, 0.37, 0.5, 0.71, 0.94, 1};

typedef enum form {
    LISTED,         /* Each state has a probability of its own. */
    UNAVAILABILITY, /* Two states from one value. */
    REMAINDER,      /* The best state has what the others leave. */
    TWO_RATES,
    LADDER,
    FORM_COUNT
} form;

typedef struct part {
    form kind;
    size_t state_count;
    size_t law[4];                   /* Values. */
    size_t performance[MOST_STATES]; /* Values; that of state 0 is 0. */
} part;

typedef struct toy {
    uint64_t seed;
    size_t value_count;
    double values[MOST_VALUES][3];
    part parts[PARTS];
    size_t structure;
    double time, demand;

    size_t joint_count, state_count;
    size_t joint[MOST_JOINT][UNITS];
    size_t state_of[MOST_JOINT], first_joint[MOST_JOINT];
    char text[4096];
} toy;

static const char *const STRUCTURES[] = {"series(a, parallel(b, c))", "parallel(a, series(b, c))",
                                         "max(a, c) + b", "parallel(c, b) - a"};

/* ---- Drawing and writing a model ------------------------------------------------------------- */

static size_t draw_value(toy *t, double median, double spread)
{
    double *ends = t->values[t->value_count];
    ends[0] = median * (1 - spread * random_between(&t->seed, 0.1, 1));
    ends[1] = median;
    ends[2] = median * (1 + spread * random_between(&t->seed, 0.1, 1));
    return t->value_count++;
}

static void draw_law(toy *t, part *p)
{
    double left = 1;
    for (size_t i = 0; p->kind >= TWO_RATES && i < 2 * (p->state_count - 1); i++)
        p->law[i] = draw_value(t, random_between(&t->seed, 1, 4) * (i % 2 == 0 ? 0.4 : 1), 0.3);
    for (size_t s = 0; p->kind < TWO_RATES && s + 1 < p->state_count; s++) {
        p->law[s] =
            draw_value(t, random_between(&t->seed, 0.02, 0.7 / (double)(p->state_count - 1)), 0.3);
        left -= t->values[p->law[s]][1];
    }
    if (p->kind == LISTED)
        p->law[p->state_count - 1] = draw_value(t, left, 0.02);
}

static void draw_part(toy *t, part *p, const part *before)
{
    p->kind = (form)random_below(&t->seed, isinf(t->time) ? FORM_COUNT : LADDER);
    p->state_count = p->kind == LISTED                           ? 2 + random_below(&t->seed, 2)
                     : p->kind == REMAINDER || p->kind == LADDER ? 3
                                                                 : 2;
    if (before != NULL && random_below(&t->seed, 5) == 0)
        *p = *before;
    else
        draw_law(t, p);
    for (size_t s = 1; s < p->state_count; s++)
        p->performance[s] = draw_value(t, (double)(2 * s + random_below(&t->seed, 2)),
                                       random_below(&t->seed, 3) == 0 ? 0.15 : 0);
}

static void append(toy *t, const char *format, ...) __attribute__((format(printf, 2, 3)));

static void append(toy *t, const char *format, ...)
{
    const size_t used = strlen(t->text);
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(t->text + used, sizeof t->text - used, format, arguments);
    va_end(arguments);
    assert_in_range(length, 1, sizeof t->text - used - 1);
}

static void write_part(toy *t, size_t index)
{
    const part *p = &t->parts[index];
    const size_t last = p->state_count - 1;
    append(t, "  %c:\n%s    states: {s0: 0", "abc"[index], index == 2 ? "    count: 2\n" : "");
    for (size_t s = 1; s <= last; s++)
        append(t, ", s%zu: v%zu", s, p->performance[s]);
    append(t, "}\n    %s:\n", p->kind >= TWO_RATES ? "rates" : "probabilities");
    for (size_t s = 0; s < last; s++)
        if (p->kind >= TWO_RATES)
            append(t, "      s%zu -> s%zu: v%zu\n      s%zu -> s%zu: v%zu\n", s + 1, s,
                   p->law[2 * s], s, s + 1, p->law[2 * s + 1]);
        else
            append(t, "      s%zu: v%zu\n", s, p->law[s]);
    if (p->kind == LISTED)
        append(t, "      s%zu: v%zu\n", last, p->law[last]);
    if (p->kind == UNAVAILABILITY)
        append(t, "      s1: 1 - v%zu\n", p->law[0]);
    if (p->kind == REMAINDER)
        append(t, "      s2: 1 - v%zu - v%zu\n", p->law[0], p->law[1]);
}

static void draw_model(toy *t)
{
    t->time = random_below(&t->seed, 2) == 0 ? FMSS_STEADY : random_between(&t->seed, 0.1, 2);
    t->structure = random_below(&t->seed, COUNT_OF(STRUCTURES));
    t->demand = 1.5 + (double)random_below(&t->seed, 4);
    for (size_t c = 0; c < PARTS; c++)
        draw_part(t, &t->parts[c], c > 0 ? &t->parts[c - 1] : NULL);
    append(t, "format: 1\nparameters:\n");
    for (size_t v = 0; v < t->value_count; v++)
        if (t->values[v][0] < t->values[v][2])
            append(t, "  v%zu: zigzag(%.17g, %.17g, %.17g)\n", v, t->values[v][0], t->values[v][1],
                   t->values[v][2]);
        else
            append(t, "  v%zu: %.17g\n", v, t->values[v][1]);
    append(t, "components:\n");
    for (size_t c = 0; c < PARTS; c++)
        write_part(t, c);
    append(t, "system: %s\ndemand: %g\n", STRUCTURES[t->structure], t->demand);
}

/* ---- The brute force ------------------------------------------------------------------------- */

static double inverse(const double *ends, double alpha)
{
    return alpha < 0.5 ? (1 - 2 * alpha) * ends[0] + 2 * alpha * ends[1]
                       : (2 - 2 * alpha) * ends[1] + (2 * alpha - 1) * ends[2];
}

static const part *part_of(const toy *t, size_t unit)
{
    return &t->parts[unit < PARTS ? unit : PARTS - 1];
}

static double performance(const toy *t, size_t joint, double alpha)
{
    double g[UNITS];
    for (size_t u = 0; u < UNITS; u++) {
        const size_t s = t->joint[joint][u];
        const bool lowers = t->structure == 3 && u == 0;
        g[u] = s == 0
                   ? 0
                   : inverse(t->values[part_of(t, u)->performance[s]], lowers ? 1 - alpha : alpha);
    }
    const double results[] = {fmin(g[0], g[1] + g[2] + g[3]), g[0] + fmin(g[1], fmin(g[2], g[3])),
                              fmax(g[0], fmax(g[2], g[3])) + g[1], g[1] + g[2] + g[3] - g[0]};
    return results[t->structure];
}

static bool perform_alike(const toy *t, size_t a, size_t b)
{
    for (size_t step = 0; step <= 64; step++)
        if (fabs(performance(t, a, (double)step / 64) - performance(t, b, (double)step / 64)) >
            1e-12)
            return false;
    return true;
}

static void list_states(toy *t)
{
    t->joint_count = 1;
    for (size_t u = 0; u < UNITS; u++)
        t->joint_count *= part_of(t, u)->state_count;
    for (size_t j = 0; j < t->joint_count; j++) {
        for (size_t u = 0, rest = j; u < UNITS; rest /= part_of(t, u++)->state_count)
            t->joint[j][u] = rest % part_of(t, u)->state_count;
        size_t found = 0;
        while (found < t->state_count && !perform_alike(t, j, t->first_joint[found]))
            found++;
        if (found == t->state_count)
            t->first_joint[t->state_count++] = j;
        t->state_of[j] = found;
    }
}

static void part_probabilities(const toy *t, const part *p, const double *x, double *out)
{
    if (p->kind == TWO_RATES) {
        const double sum = x[p->law[0]] + x[p->law[1]];
        out[0] = x[p->law[0]] / sum * (1 - exp(-sum * t->time));
        out[1] = 1 - out[0];
    } else if (p->kind == LADDER) {
        const double below = x[p->law[0]] / x[p->law[1]];
        const double above = x[p->law[3]] / x[p->law[2]];
        out[1] = 1 / (below + 1 + above);
        out[0] = below * out[1];
        out[2] = above * out[1];
    } else {
        double left = 1;
        for (size_t s = 0; s < p->state_count; s++) {
            out[s] = p->kind == LISTED || s + 1 < p->state_count ? x[p->law[s]] : left;
            left -= out[s];
        }
    }
}

static double probability(const toy *t, size_t state, const double *x)
{
    double p[UNITS][MOST_STATES] = {{0}};
    double sum = 0;
    for (size_t u = 0; u < UNITS; u++)
        part_probabilities(t, part_of(t, u), x, p[u]);
    for (size_t j = 0; j < t->joint_count; j++) {
        const size_t *s = t->joint[j];
        if (t->state_of[j] == state)
            sum += p[0][s[0]] * p[1][s[1]] * p[2][s[2]] * p[3][s[3]];
    }
    return sum;
}

/* Fills `falls`, and says whether no value was seen to move the probability both ways. */
static bool find_directions(toy *t, size_t state, bool *falls)
{
    bool rises[MOST_VALUES] = {false};
    for (size_t probe = 0; probe < PROBES; probe++) {
        double x[MOST_VALUES] = {0};
        for (size_t v = 0; v < t->value_count; v++)
            x[v] =
                inverse(t->values[v], probe % 4 == 0 ? random_between(&t->seed, 0, 0.999)
                                                     : 0.999 * (double)random_below(&t->seed, 2));
        const double base = probability(t, state, x);
        for (size_t v = 0; v < t->value_count; v++) {
            const double kept = x[v];
            x[v] += 1e-5 * (t->values[v][2] - t->values[v][0]);
            const double change = x[v] > kept ? probability(t, state, x) - base : 0;
            x[v] = kept;
            rises[v] = rises[v] || change > 1e-14 * base;
            falls[v] = falls[v] || change < -1e-14 * base;
            if (rises[v] && falls[v])
                return false;
        }
    }
    return true;
}

static double probability_at(const toy *t, size_t state, const bool *falls, double alpha)
{
    double x[MOST_VALUES] = {0};
    for (size_t v = 0; v < t->value_count; v++)
        x[v] = inverse(t->values[v], falls[v] ? 1 - alpha : alpha);
    return probability(t, state, x);
}

/* The mean of a power of its distance from `centre`, by three-point Gauss rules. */
static double moment(const toy *t, size_t state, const bool *falls, double centre, double power)
{
    double sum = 0;
    for (size_t piece = 0; piece < PIECES; piece++)
        for (int node = -1; node <= 1; node++) {
            const double alpha = ((double)piece + 0.5 + node * sqrt(0.15)) / PIECES;
            sum +=
                (node == 0 ? 8 : 5) * pow(probability_at(t, state, falls, alpha) - centre, power);
        }
    return sum / (18 * PIECES);
}

/* ---- The comparison -------------------------------------------------------------------------- */

/* The subject whose performance has the state's quantiles. */
static const char *subject_of(const toy *t, const fmss_results *results, size_t state)
{
    for (size_t first = 0; first < t->state_count * COUNT_OF(ALPHAS); first += COUNT_OF(ALPHAS)) {
        size_t matches = 0;
        for (size_t i = 0; i < COUNT_OF(ALPHAS); i++)
            matches += fabs(fmss_results_row(results, first + i)->lower -
                            performance(t, t->first_joint[state], ALPHAS[i])) < 1e-12;
        if (matches == COUNT_OF(ALPHAS))
            return fmss_results_row(results, first)->subject;
    }
    fail_msg("no subject performs as state %zu of\n%s", state, t->text);
    return NULL;
}

static bool meets_demand(const toy *t, size_t state)
{
    double mean = 0;
    for (size_t step = 0; step < 200; step++)
        mean += performance(t, t->first_joint[state], ((double)step + 0.5) / 200) / 200;
    return mean >= t->demand;
}

static void hold(const toy *t, const fmss_row *row, double expected, double share)
{
    if (!(fabs(row->lower - expected) <= share * expected + 1e-20))
        print_error("%s", t->text);
    assert_bounds(row, expected, expected, share * expected + 1e-20);
    assert_in_range(row->status, FMSS_EXACT, FMSS_SEARCHED);
}

static void compare(const toy *t, const fmss_results *results, bool falls[][MOST_VALUES])
{
    double odds[2] = {0, 0};
    for (size_t state = 0; state < t->state_count; state++) {
        const char *name = subject_of(t, results, state);
        for (size_t i = 0; i < COUNT_OF(ALPHAS); i++)
            hold(t, find_row(results, "state_probability_quantile", name, NULL, t->time, ALPHAS[i]),
                 probability_at(t, state, falls[state], ALPHAS[i]), 1e-11);
        const double mean = moment(t, state, falls[state], 0, 1);
        hold(t, find_row(results, "state_probability_variance", name, NULL, t->time, NAN),
             moment(t, state, falls[state], mean, 2), 1e-4);
        odds[meets_demand(t, state)] += mean;
    }
    hold(t, find_row(results, "availability", "system", NULL, t->time, NAN), odds[1], 1e-7);
    hold(t, find_row(results, "unavailability", "system", NULL, t->time, NAN), odds[0], 1e-7);
}

typedef struct tally {
    size_t proved, searched, not_monotone;
} tally;

static void try_model(toy *t, tally *count)
{
    bool falls[MOST_JOINT][MOST_VALUES] = {{false}};
    bool monotone = true;
    draw_model(t);
    list_states(t);
    for (size_t state = 0; monotone && state < t->state_count; state++)
        monotone = find_directions(t, state, falls[state]);

    const question asked = {.measures = "state_performance_quantile,state_probability_quantile,"
                                        "state_probability_variance,availability,unavailability",
                            .times = {1, &t->time},
                            .alphas = {COUNT_OF(ALPHAS), ALPHAS},
                            .threads = 1};
    fmss_model *model = parse_model(t->text);
    fmss_results *results = NULL;
    fmss_error error;
    if (try_solve(model, asked, &results, &error) != FMSS_OK) {
        assert_contains(error.message, "both rises and falls");
        if (monotone)
            fail_msg("%s, though it is monotone in\n%s", error.message, t->text);
        count->not_monotone++;
    } else if (!monotone) {
        fail_msg("a probability that rises and falls was accepted in\n%s", t->text);
    } else {
        compare(t, results, falls);
        *(has_warning(results, "not proved") ? &count->searched : &count->proved) += 1;
    }
    fmss_results_free(results);
    fmss_model_free(model);
}

TEST(random_models_agree_with_brute_force_or_are_refused)
{
    tally count = {0};
    for (uint64_t seed = 1; seed <= MODELS; seed++)
        try_model(&(toy){.seed = seed}, &count);
    print_message("%zu proved, %zu searched, %zu not monotone\n", count.proved, count.searched,
                  count.not_monotone);
    assert_true(count.proved >= MODELS / 2);
    assert_true(count.searched >= MODELS / 20);
    assert_true(count.not_monotone >= MODELS / 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_models_agree_with_brute_force_or_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
