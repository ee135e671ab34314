/* Frequency, reliability and mttf of seeded random models, against a dense chain of all the units'
 * joint states. */
#include <math.h>
#include <string.h>

#include "tests/support/solve.h"

enum {
    MODELS = 24,
    PARTS = 3, /* Components a, b and c; c may have two copies. */
    MOST_STATES = 3,
    MOST_JOINT = 36,

    /* The parameters: */
    RATE_PARAMETERS = 3,
    DEMAND = RATE_PARAMETERS,
    TOP_OF_A,
    PARAMETERS
};

static const double TIME = 1.5;
static const char *const MEASURES[] = {"frequency", "reliability", "mttf"};
static const char *const SYSTEMS[] = {"parallel(a, b, c)", "series(parallel(a, c), b + 1)",
                                      "max(series(a, b), parallel(c)) + a / 4",
                                      "k_of_n(2, a, b, c)", "abs(a - b) + parallel(c) / 2"};

typedef struct part {
    size_t state_count;
    double rates[MOST_STATES][MOST_STATES];
    size_t scaled_by[MOST_STATES][MOST_STATES]; /* A rate parameter, or else none. */
    double at_top;                              /* The rest of the start is in the state below. */
} part;

typedef struct specimen {
    part parts[PARTS];
    size_t copies, system;
    double low[PARAMETERS], high[PARAMETERS];
    char text[4096];
} specimen;

#define WRITE(m, ...)                                                                              \
    (void)snprintf((m)->text + strlen((m)->text), sizeof(m)->text - strlen((m)->text), __VA_ARGS__)

/* Neighbouring states are always joined, so that every chain has one limit. */
static void draw_part(uint64_t *seed, specimen *m, size_t c, size_t state_count)
{
    part *own = &m->parts[c];
    *own = (part){.state_count = state_count, .at_top = random_below(seed, 2) ? 1 : 0.75};
    WRITE(m, "  %c:\n%s    states: {s0: 0, %ss%zu: %s}\n", (char)('a' + c),
          c == 2 && m->copies == 2 ? "    count: 2\n" : "", state_count == 3 ? "s1: 1, " : "",
          state_count - 1, c == 0 ? "p4" : "2");
    WRITE(m, "    initial: {s%zu: %g, s%zu: %g}\n    rates:\n", state_count - 1, own->at_top,
          state_count - 2, 1 - own->at_top);
    for (size_t i = 0; i < state_count; i++)
        for (size_t j = 0; j < state_count; j++) {
            if (i == j || (i + j == 2 && random_below(seed, 2)))
                continue;
            own->rates[i][j] = random_between(seed, 0.1, j > i ? 3 : 1);
            own->scaled_by[i][j] = random_below(seed, 3 * (size_t)RATE_PARAMETERS);
            WRITE(m, "      s%zu -> s%zu: %.17g", i, j, own->rates[i][j]);
            if (own->scaled_by[i][j] < RATE_PARAMETERS)
                WRITE(m, " * p%zu", own->scaled_by[i][j]);
            WRITE(m, "\n");
        }
}

static void draw(uint64_t *seed, specimen *m)
{
    *m = (specimen){.copies = 1 + random_below(seed, 2),
                    .system = random_below(seed, COUNT_OF(SYSTEMS))};
    WRITE(m, "format: 1\nparameters:\n");
    for (size_t p = 0; p < PARAMETERS; p++) {
        m->low[p] = p == TOP_OF_A ? random_between(seed, 1.2, 2) : random_between(seed, 0.2, 1.4);
        m->high[p] = m->low[p] + (p < RATE_PARAMETERS || random_below(seed, 3) == 0 ? 0.55 : 0);
        WRITE(m, "  p%zu: [%.17g, %.17g]\n", p, m->low[p], m->high[p]);
    }
    WRITE(m, "components:\n");
    draw_part(seed, m, 0, 2 + random_below(seed, 2));
    draw_part(seed, m, 1, 2);
    draw_part(seed, m, 2, m->copies == 2 && m->parts[0].state_count == 3 ? 2 : 3);
    WRITE(m, "system: %s\ndemand: p3\n", SYSTEMS[m->system]);
}

/* ---- Brute force ----------------------------------------------------------------------------- */

typedef struct joint {
    size_t size;
    double rates[MOST_JOINT][MOST_JOINT];
    double start[MOST_JOINT];
    bool works[MOST_JOINT];
} joint;

/* `g` has a, b and both copies of c; a missing copy gives 0. */
static double system_value(size_t system, const double *g)
{
    double second = 0;
    for (size_t i = 0; i < 4; i++)
        for (size_t j = 0; j < i; j++)
            second = fmax(second, fmin(g[i], g[j]));
    const double c = g[2] + g[3];
    const double values[] = {g[0] + g[1] + c, fmin(g[0] + c, g[1] + 1),
                             fmax(fmin(g[0], g[1]), c) + g[0] / 4, second,
                             fabs(g[0] - g[1]) + c / 2};
    return values[system];
}

static void fill_state(const specimen *m, const double *point, size_t state, joint *out)
{
    double g[4] = {0};
    out->start[state] = 1;
    for (size_t unit = 0, stride = 1; unit < 2 + m->copies; unit++) {
        const part *own = &m->parts[unit < 2 ? unit : 2];
        const size_t top = own->state_count - 1;
        const size_t i = state / stride % own->state_count;
        g[unit] = i < top ? (double)i : unit == 0 ? point[TOP_OF_A] : 2;
        out->start[state] *= i == top ? own->at_top : i + 1 == top ? 1 - own->at_top : 0;
        for (size_t j = 0; j <= top; j++)
            out->rates[state][state - i * stride + j * stride] +=
                own->rates[i][j] *
                (own->scaled_by[i][j] < RATE_PARAMETERS ? point[own->scaled_by[i][j]] : 1);
        stride *= own->state_count;
    }
    out->works[state] = system_value(m->system, g) >= point[DEMAND] * (1 - 1e-10);
}

static void add_flows(const joint *q, bool absorbing, const double *p, double time, double *change)
{
    for (size_t i = 0; i < q->size; i++)
        for (size_t j = 0; j < q->size; j++)
            if (q->rates[i][j] > 0) {
                const double flow = p[i] * q->rates[i][j] * time;
                change[i] -= flow;
                change[j] += absorbing && !q->works[j] ? 0 : flow;
            }
}

/* Many short steps of the exponential's series. With `absorbing`, what fails is dropped. */
static void evolve(const joint *q, bool absorbing, double *p)
{
    enum {
        STEPS = 8,
        TERMS = 24
    };
    for (size_t i = 0; i < q->size; i++)
        p[i] = absorbing && !q->works[i] ? 0 : q->start[i];
    for (size_t step = 0; step < STEPS; step++) {
        double term[MOST_JOINT];
        memcpy(term, p, q->size * sizeof *p);
        for (size_t k = 1; k <= TERMS; k++) {
            double next[MOST_JOINT] = {0};
            add_flows(q, absorbing, term, TIME / STEPS / (double)k, next);
            for (size_t i = 0; i < q->size; i++)
                p[i] += term[i] = next[i];
        }
    }
}

/* Solves x (-Q) = b on the states that are `kept`, by Gauss and Jordan. `x` comes as b. */
static void solve_kept(const joint *q, const bool *kept, double *x)
{
    double a[MOST_JOINT][MOST_JOINT] = {{0}};
    for (size_t i = 0; i < q->size; i++) {
        x[i] *= kept[i];
        a[i][i] = !kept[i];
        for (size_t j = 0; kept[i] && j < q->size; j++) {
            a[i][i] += q->rates[i][j];
            a[j][i] -= kept[j] ? q->rates[i][j] : 0;
        }
    }
    for (size_t k = 0; k < q->size; k++)
        for (size_t i = 0; i < q->size; i++) {
            const double factor = i == k ? 0 : a[i][k] / a[k][k];
            for (size_t j = k; j < q->size; j++)
                a[i][j] -= factor * a[k][j];
            x[i] -= factor * x[k];
        }
    for (size_t i = 0; i < q->size; i++)
        x[i] /= a[i][i];
}

static double total(size_t count, const double *x)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += x[i];
    return sum;
}

static double frequency(const joint *q, double time)
{
    double p[MOST_JOINT];
    bool kept[MOST_JOINT] = {false};
    for (size_t i = 0; i < q->size; i++) {
        kept[i] = i > 0;
        p[i] = q->rates[0][i];
    }
    if (time == FMSS_STEADY) {
        solve_kept(q, kept, p);
        p[0] = 1;
    } else {
        evolve(q, false, p);
    }
    double flow = 0;
    for (size_t i = 0; i < q->size; i++)
        for (size_t j = 0; j < q->size; j++)
            flow += q->works[i] && !q->works[j] ? p[i] * q->rates[i][j] : 0;
    return flow / total(q->size, p);
}

static double brute_force(const specimen *m, const double *point, const fmss_row *row)
{
    joint q = {.size = m->parts[0].state_count * m->parts[1].state_count};
    double x[MOST_JOINT];
    for (size_t copy = 0; copy < m->copies; copy++)
        q.size *= m->parts[2].state_count;
    for (size_t state = 0; state < q.size; state++)
        fill_state(m, point, state, &q);
    if (strcmp(row->quantity, "frequency") == 0)
        return frequency(&q, row->time);
    if (strcmp(row->quantity, "reliability") == 0) {
        evolve(&q, true, x);
        return total(q.size, x);
    }
    if (memchr(q.works, false, q.size) == NULL)
        return INFINITY;
    memcpy(x, q.start, sizeof x);
    solve_kept(&q, q.works, x);
    return total(q.size, x);
}

/* ---- The test -------------------------------------------------------------------------------- */

static bool is_at_most(double a, double b)
{
    return a <= b + 1e-9 * (1 + fabs(b));
}

static void hold(const specimen *m, const fmss_row *row, double value, bool holds)
{
    if (holds)
        return;
    print_row(row);
    fail_msg("%.17g by brute force, for\n%s", value, m->text);
}

static void check_witnesses(const specimen *m, const fmss_row *row)
{
    for (size_t upper = 0; upper < 2; upper++) {
        double point[PARAMETERS];
        for (size_t p = 0; p < PARAMETERS; p++) {
            const fmss_witness *own = find_witness(row, (char[]){'p', (char)('0' + p), '\0'});
            point[p] = own == NULL ? m->low[p] : upper ? own->at_upper : own->at_lower;
            assert_true(is_at_most(m->low[p], point[p]) && is_at_most(point[p], m->high[p]));
        }
        const double value = brute_force(m, point, row);
        const double bound = upper ? row->upper : row->lower;
        hold(m, row, value, is_at_most(value, bound) && is_at_most(bound, value));
    }
}

static void check_row(uint64_t *seed, const specimen *m, const fmss_row *row)
{
    for (size_t sample = 0; sample < 6; sample++) {
        double point[PARAMETERS];
        for (size_t p = 0; p < PARAMETERS; p++)
            point[p] = sample % 2 == 0         ? random_between(seed, m->low[p], m->high[p])
                       : random_below(seed, 2) ? m->low[p]
                                               : m->high[p];
        const double value = brute_force(m, point, row);
        hold(m, row, value, is_at_most(row->lower, value) && is_at_most(value, row->upper));
    }
    if (row->status != FMSS_ENCLOSED)
        check_witnesses(m, row);
}

TEST(no_point_lies_outside_the_bounds_and_witnesses_attain_them)
{
    size_t statuses[FMSS_SAMPLED + 1] = {0};
    for (uint64_t number = 1; number <= MODELS; number++) {
        uint64_t seed = number;
        specimen m;
        draw(&seed, &m);
        fmss_results *results =
            solve_text(m.text, (question){.measures = "frequency,reliability,mttf",
                                          .times = NUMBERS(TIME, FMSS_STEADY),
                                          .alphas = NUMBERS(0),
                                          .explain = true,
                                          .threads = 1});
        assert_int_equal(fmss_results_row_count(results), 5);
        check_row(&seed, &m, find_row(results, MEASURES[0], NULL, NULL, FMSS_STEADY, 0));
        for (size_t k = 0; k < COUNT_OF(MEASURES); k++) {
            const fmss_row *row =
                find_row(results, MEASURES[k], NULL, NULL, k == 2 ? FMSS_STEADY : TIME, 0);
            check_row(&seed, &m, row);
            statuses[row->status]++;
        }
        fmss_results_free(results);
    }
    assert_true(statuses[FMSS_EXACT] >= 9 * statuses[FMSS_SEARCHED] &&
                statuses[FMSS_EXACT] >= MODELS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_point_lies_outside_the_bounds_and_witnesses_attain_them)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
