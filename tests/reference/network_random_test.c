/* Seeded random networks against every joint state, each with the least of all its cuts. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "tests/support/solve.h"

enum {
    MOST_PARTS = 7,
    MOST_PIPES = 11,
    MOST_JUNCTIONS = 6,
    TEXT_SIZE = 4096
};

/* State s has the performance peak[s], give or take the share `spread`. */
typedef struct part {
    size_t count;
    double peak[3], probability[3], spread;
} part;

typedef enum form {
    ALONE,
    SERIES,
    PARALLEL,
    LESS_ONE, /* But not below 0. */
    FORM_COUNT
} form;

typedef struct pipe {
    size_t from, to, first, second;
    bool two_way;
    form shape;
} pipe;

/* The first nodes are the sources, and the last is the sink. The system is the network, alone or
 * with the first part. */
typedef struct toy {
    size_t part_count, pipe_count, node_count, source_count;
    part parts[MOST_PARTS];
    pipe pipes[MOST_PIPES];
    form shape;
    double demand;
} toy;

static part random_part(uint64_t *seed, double step, bool fuzzy)
{
    part p = {.count = 2 + (random_below(seed, 3) == 0)};
    p.spread = fuzzy && random_below(seed, 2) == 0 ? random_between(seed, 0.05, 0.4) : 0;
    p.peak[0] = random_below(seed, 6) == 0 ? step : 0;
    double left = 1;
    for (size_t s = 1; s < p.count; s++) {
        p.peak[s] = p.peak[s - 1] + step * (double)(1 + random_below(seed, 3));
        left -= p.probability[s - 1] = (double)(1 + random_below(seed, 6)) / 16;
    }
    p.probability[p.count - 1] = left;
    return p;
}

/* The first pipes give every node a link, and the sink a path. */
static pipe random_pipe(uint64_t *seed, const toy *t, size_t index)
{
    pipe p = {index, index + 1, index, 0, false, ALONE};
    if (p.to >= t->node_count) {
        p.from = random_below(seed, t->node_count);
        p.to = (p.from + 1 + random_below(seed, t->node_count - 1)) % t->node_count;
    } else if (p.to < t->source_count) {
        p.to = t->source_count + random_below(seed, t->node_count - t->source_count);
    }
    if (p.first >= t->part_count)
        p.first = random_below(seed, t->part_count);
    p.two_way = random_below(seed, 2) == 0;
    p.second = random_below(seed, t->part_count);
    p.shape = random_below(seed, 4) == 0 ? (form)random_below(seed, FORM_COUNT) : ALONE;
    return p;
}

static bool is_laid(const toy *t, pipe p)
{
    for (size_t i = 0; i < t->pipe_count; i++)
        if ((t->pipes[i].from == p.from && t->pipes[i].to == p.to) ||
            (t->pipes[i].from == p.to && t->pipes[i].to == p.from))
            return true;
    return false;
}

static toy random_toy(uint64_t seed, bool fuzzy)
{
    const double step = random_below(&seed, 2) == 0 ? 1 : 0.7;
    toy t = {.node_count = 4 + random_below(&seed, MOST_JUNCTIONS - 3)};
    t.source_count = 1 + random_below(&seed, 2);
    t.part_count = 4 + random_below(&seed, fuzzy ? 2 : MOST_PARTS - 3);
    for (size_t i = 0; i < t.part_count; i++)
        t.parts[i] = random_part(&seed, step, fuzzy);
    for (size_t tries = 0; tries < 16 && t.pipe_count < MOST_PIPES; tries++) {
        const pipe p = random_pipe(&seed, &t, t.pipe_count);
        if (!is_laid(&t, p))
            t.pipes[t.pipe_count++] = p;
    }
    t.shape = random_below(&seed, 3) == 0 ? (form)random_below(&seed, FORM_COUNT) : ALONE;
    t.demand = step * (double)(1 + random_below(&seed, 4));
    return t;
}

/* ---- As a model ------------------------------------------------------------------------------ */

#define WRITE(text, ...)                                                                           \
    assert_true(snprintf((text) + strlen(text), TEXT_SIZE - strlen(text), __VA_ARGS__) > 0)

static void write_part(char *text, size_t index, const part *p)
{
    WRITE(text, "  c%zu:\n    states:\n", index);
    for (size_t s = 0; s < p->count; s++)
        WRITE(text, "      s%zu: [%.17g, %.17g, %.17g]\n", s, p->peak[s] * (1 - p->spread),
              p->peak[s], p->peak[s] * (1 + p->spread));
    WRITE(text, "    probabilities:\n");
    for (size_t s = 0; s < p->count; s++)
        WRITE(text, "      s%zu: %g\n", s, p->probability[s]);
}

static void write_form(char *text, form shape, const char *first, size_t second)
{
    if (shape == SERIES || shape == PARALLEL)
        WRITE(text, "%s(%s, c%zu)\n", shape == SERIES ? "series" : "parallel", first, second);
    else
        WRITE(text, "max(0, %s - %d)\n", first, shape == LESS_ONE);
}

static fmss_results *solve_toy(const toy *t, question asked)
{
    char text[TEXT_SIZE] = "format: 1\ncomponents:\n";
    for (size_t i = 0; i < t->part_count; i++)
        write_part(text, i, &t->parts[i]);
    WRITE(text, "networks:\n  net:\n    from: %s\n    to: n%zu\n    links:\n",
          t->source_count == 1 ? "n0" : "[n0, n1]", t->node_count - 1);
    for (size_t i = 0; i < t->pipe_count; i++) {
        const pipe p = t->pipes[i];
        const char name[] = {'c', (char)('0' + p.first), '\0'};
        WRITE(text, "      n%zu %s n%zu: ", p.from, p.two_way ? "<->" : "->", p.to);
        write_form(text, p.shape, name, p.second);
    }
    WRITE(text, "demand: %.17g\nsystem: ", t->demand);
    write_form(text, t->shape, "net", 0);
    return solve_text(text, asked);
}

/* ---- By enumeration -------------------------------------------------------------------------- */

static double form_value(form shape, double a, double b)
{
    return shape == SERIES     ? fmin(a, b)
           : shape == PARALLEL ? a + b
                               : fmax(0, a - (shape == LESS_ONE));
}

/* Every fuzzy value stands at `shift`, from -1 at its low end to 1 at its high end. */
static double performance(const toy *t, const size_t *states, double shift)
{
    double x[MOST_PARTS] = {0};
    for (size_t i = 0; i < t->part_count; i++)
        x[i] = t->parts[i].peak[states[i]] * (1 + shift * t->parts[i].spread);
    double flow = INFINITY;
    const size_t stride = (size_t)1 << t->source_count;
    for (size_t near = stride - 1; near < (size_t)1 << (t->node_count - 1); near += stride) {
        double cut = 0;
        for (size_t i = 0; i < t->pipe_count; i++) {
            const pipe p = t->pipes[i];
            const bool from = near >> p.from & 1;
            if (from != (near >> p.to & 1) && (from || p.two_way))
                cut += form_value(p.shape, x[p.first], x[p.second]);
        }
        flow = fmin(flow, cut);
    }
    return form_value(t->shape, flow, x[0]);
}

typedef double (*score)(const toy *t, const size_t *states, double shift);

static double meets(const toy *t, const size_t *states, double shift)
{
    return performance(t, states, shift) >= t->demand * (1 - 1e-10);
}

static double shortfall(const toy *t, const size_t *states, double shift)
{
    return fmax(0, t->demand - performance(t, states, shift));
}

/* The share of the shifts from 0 to `end` at which the demand is met. */
static double share_met(const toy *t, const size_t *states, double end)
{
    double fails = fmin(0, end);
    double works = fmax(0, end);
    if (meets(t, states, fails) == meets(t, states, works))
        return meets(t, states, works);
    while (works - fails > 1e-10) {
        const double middle = (fails + works) / 2;
        *(meets(t, states, middle) > 0 ? &works : &fails) = middle;
    }
    return fmax(0, end) - works;
}

static double mean_of(const toy *t, score f, double shift)
{
    size_t states[MOST_PARTS] = {0};
    double sum = 0;
    for (size_t i = 0; i < t->part_count;) {
        double probability = 1;
        for (size_t k = 0; k < t->part_count; k++)
            probability *= t->parts[k].probability[states[k]];
        sum += probability * f(t, states, shift);
        for (i = 0; i < t->part_count && ++states[i] == t->parts[i].count; i++)
            states[i] = 0;
    }
    return sum;
}

/* ---- The two compared ------------------------------------------------------------------------ */

static const fmss_row *row_of(const fmss_results *results, const char *quantity, double alpha)
{
    return find_row(results, quantity, "system", NULL, FMSS_STEADY, alpha);
}

static void assert_exact(const fmss_row *row, double lower, double upper, double tolerance)
{
    assert_bounds(row, lower, upper, tolerance);
    assert_int_equal(row->status, FMSS_EXACT);
}

TEST(extension_agrees_with_enumeration)
{
    for (uint64_t seed = 0; seed < 120; seed++) {
        const toy t = random_toy(seed, seed % 2 == 0);
        fmss_results *results =
            solve_toy(&t, (question){.measures = "availability,performance,deficiency",
                                     .methods = "extension",
                                     .alphas = NUMBERS(0.25)});
        assert_exact(row_of(results, "availability", 0.25), mean_of(&t, meets, -0.75),
                     mean_of(&t, meets, 0.75), 1e-12);
        assert_exact(row_of(results, "performance", 0.25), mean_of(&t, performance, -0.75),
                     mean_of(&t, performance, 0.75), 1e-12);
        assert_exact(row_of(results, "deficiency", 0.25), mean_of(&t, shortfall, 0.75),
                     mean_of(&t, shortfall, -0.75), 1e-12);
        fmss_results_free(results);
    }
}

TEST(hybrid_agrees_with_enumeration)
{
    for (uint64_t seed = 200; seed < 220; seed++) {
        const toy t = random_toy(seed, true);
        fmss_results *results = solve_toy(&t, (question){.measures = "performance",
                                                         .methods = "hybrid",
                                                         .alphas = NUMBERS(0),
                                                         .samples = 4000});
        const fmss_row *row = row_of(results, "performance", 0);
        assert_true(row->error < 0.1);
        assert_bounds(row, mean_of(&t, performance, -1), mean_of(&t, performance, 1),
                      1e-12 + 4 * row->error);
        fmss_results_free(results);
    }
}

TEST(the_mean_over_levels_agrees_with_each_joint_state_s_crossing)
{
    for (uint64_t seed = 300; seed < 330; seed++) {
        const toy t = random_toy(seed, true);
        fmss_results *results =
            solve_toy(&t, (question){.methods = "extension", .alphas = NUMBERS(FMSS_MEAN)});
        assert_exact(row_of(results, "availability", FMSS_MEAN), mean_of(&t, share_met, -1),
                     mean_of(&t, share_met, 1), 1e-8);
        fmss_results_free(results);
    }
}

TEST(the_system_states_add_up_to_the_mean_performance)
{
    for (uint64_t seed = 400; seed < 430; seed++) {
        const toy t = random_toy(seed, true);
        fmss_results *results =
            solve_toy(&t, (question){.measures = "state_probability,state_performance",
                                     .methods = "extension",
                                     .alphas = NUMBERS(0.5)});
        double lower = 0;
        double upper = 0;
        for (size_t i = 0; i < fmss_results_row_count(results); i++) {
            const fmss_row *row = fmss_results_row(results, i);
            if (strcmp(row->quantity, "state_performance") != 0 ||
                strncmp(row->subject, "system/", strlen("system/")) != 0)
                continue;
            const double probability =
                find_row(results, "state_probability", row->subject, NULL, FMSS_STEADY, 0.5)->lower;
            lower += probability * row->lower;
            upper += probability * row->upper;
        }
        assert_near(lower, mean_of(&t, performance, -0.5), 1e-9);
        assert_near(upper, mean_of(&t, performance, 0.5), 1e-9);
        fmss_results_free(results);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(extension_agrees_with_enumeration),
        cmocka_unit_test(hybrid_agrees_with_enumeration),
        cmocka_unit_test(the_mean_over_levels_agrees_with_each_joint_state_s_crossing),
        cmocka_unit_test(the_system_states_add_up_to_the_mean_performance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
