/* The steady frequency of seeded random models, against a sum over all the units' joint states in
 * long double. */
#include <math.h>
#include <string.h>

#include "tests/support/solve.h"

enum {
    MOST_UNITS = 6,
    MOST_STATES = 3,

    /* The parameters are the demand, and then so many for each unit: */
    UNIT_PARAMETERS = MOST_STATES * MOST_STATES,
    PARAMETERS = 1 + MOST_UNITS * UNIT_PARAMETERS
};

/* Each is of the first unit, the second, and a list of the others. */
static const char *const SYSTEMS[] = {"parallel(a, b%s)",          "series(2 * a, parallel(b%s))",
                                      "max(a, parallel(b%s) / 2)", "k_of_n(2, a, b%s)",
                                      "a / 2 + series(b%s)",       "a * parallel(b%s) / 30",
                                      "abs(a - parallel(b%s))"};

typedef struct specimen {
    size_t system, unit_count, state_counts[MOST_UNITS];
    double low[PARAMETERS], high[PARAMETERS]; /* Both are 0 for one that it does not have. */
    char text[8192];
} specimen;

#define WRITE(m, ...)                                                                              \
    (void)snprintf((m)->text + strlen((m)->text), sizeof(m)->text - strlen((m)->text), __VA_ARGS__)

/* That of a rate; or, from a state to itself, of the state's performance. */
static size_t parameter(size_t unit, size_t from, size_t to)
{
    return 1 + unit * UNIT_PARAMETERS + from * MOST_STATES + to;
}

/* ---- Brute force ----------------------------------------------------------------------------- */

static double performance(const specimen *m, const double *point, const size_t *states)
{
    double g[MOST_UNITS] = {0};
    double sum = 0;
    double least = INFINITY;
    double second = 0;
    for (size_t i = 0; i < m->unit_count; i++) {
        g[i] = point[parameter(i, states[i], states[i])];
        sum += i > 0 ? g[i] : 0;
        least = i > 0 ? fmin(least, g[i]) : least;
        for (size_t j = 0; j < i; j++)
            second = fmax(second, fmin(g[i], g[j]));
    }
    const double values[] = {g[0] + sum,       fmin(2 * g[0], sum), fmax(g[0], sum / 2), second,
                             g[0] / 2 + least, g[0] * sum / 30,     fabs(g[0] - sum)};
    return values[m->system];
}

static bool works(const specimen *m, const double *point, const size_t *states)
{
    return performance(m, point, states) >= point[0] * (1 - 1e-10);
}

static long double rate(const double *point, size_t unit, size_t from, size_t to)
{
    return (long double)point[parameter(unit, from, to)];
}

/* The sum over the spanning trees that lead to a state, which has no subtraction. */
static long double weight(const specimen *m, const double *point, size_t unit, size_t state)
{
    const size_t count = m->state_counts[unit];
    const size_t j = (state + 1) % count;
    const size_t k = (state + 2) % count;
    const long double from_j = rate(point, unit, j, state);
    const long double from_k = rate(point, unit, k, state);
    return count == 2 ? from_j
                      : from_j * from_k + from_j * rate(point, unit, k, j) +
                            from_k * rate(point, unit, j, k);
}

static long double fatal_rate(const specimen *m, const double *point, size_t *states)
{
    long double sum = 0;
    for (size_t i = 0; i < m->unit_count; i++) {
        const size_t from = states[i];
        for (states[i] = 0; states[i] < m->state_counts[i]; states[i]++)
            sum += works(m, point, states) ? 0 : rate(point, i, from, states[i]);
        states[i] = from;
    }
    return sum;
}

static double brute_force(const specimen *m, const double *point)
{
    size_t states[MOST_UNITS] = {0};
    long double flow = 0;
    long double total = 0;
    for (size_t turned = 0; turned < m->unit_count;) {
        long double chance = 1;
        for (size_t i = 0; i < m->unit_count; i++)
            chance *= weight(m, point, i, states[i]);
        total += chance;
        flow += works(m, point, states) ? chance * fatal_rate(m, point, states) : 0;
        for (turned = 0; turned < m->unit_count && ++states[turned] == m->state_counts[turned];)
            states[turned++] = 0;
    }
    return (double)(flow / total);
}

/* ---- Models ---------------------------------------------------------------------------------- */

typedef struct family {
    size_t most_units, most_states;
    double decades; /* That the units' speeds span. Fast ones are seldom down. */
    double rate_spread, capacity_spread; /* The most, as a share of the peak. */
} family;

static void draw_value(uint64_t *seed, specimen *m, size_t p, double peak, double spread)
{
    m->low[p] = peak * (1 - spread * random_between(seed, 0.2, 1));
    m->high[p] = peak * (1 + spread * random_between(seed, 0.2, 1));
    WRITE(m, "  p%zu: [%.17g, %.17g, %.17g]\n", p, m->low[p], peak, m->high[p]);
}

static void draw_unit(uint64_t *seed, family kind, specimen *m, size_t unit)
{
    const size_t count = m->state_counts[unit] = 2 + random_below(seed, kind.most_states - 1);
    const double speed = pow(10, kind.decades * random_between(seed, -0.5, 0.5));
    const double repair = speed * fmax(speed, 1) * pow(10, random_between(seed, 0, 1));
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            if (i == j && i > 0)
                draw_value(seed, m, parameter(unit, i, i),
                           random_between(seed, 20, 40) * (double)i / (double)(count - 1),
                           kind.capacity_spread);
            else if (i != j && (i + j != 2 || random_below(seed, 2)))
                draw_value(seed, m, parameter(unit, i, j),
                           random_between(seed, 0.3, 1) * (j > i ? repair : speed),
                           kind.rate_spread);
}

static void write_unit(specimen *m, size_t unit)
{
    WRITE(m, "  %c:\n    states: {s0: 0", (char)('a' + unit));
    for (size_t i = 1; i < m->state_counts[unit]; i++)
        WRITE(m, ", s%zu: p%zu", i, parameter(unit, i, i));
    WRITE(m, "}\n    initial: s1\n    rates:\n");
    for (size_t i = 0; i < MOST_STATES; i++)
        for (size_t j = 0; j < MOST_STATES; j++)
            if (i != j && m->high[parameter(unit, i, j)] > 0)
                WRITE(m, "      s%zu -> s%zu: p%zu\n", i, j, parameter(unit, i, j));
}

static void draw(uint64_t *seed, family kind, specimen *m)
{
    char others[] = ", c, d, e, f";
    size_t best[MOST_UNITS] = {0};
    *m = (specimen){.system = random_below(seed, COUNT_OF(SYSTEMS)),
                    .unit_count = 2 + random_below(seed, kind.most_units - 1)};
    WRITE(m, "format: 1\nparameters:\n");
    for (size_t i = 0; i < m->unit_count; i++) {
        draw_unit(seed, kind, m, i);
        best[i] = m->state_counts[i] - 1;
    }
    draw_value(seed, m, 0, random_between(seed, 0.1, 0.8) * performance(m, m->low, best),
               kind.capacity_spread);
    WRITE(m, "components:\n");
    for (size_t i = 0; i < m->unit_count; i++)
        write_unit(m, i);
    others[3 * (m->unit_count - 2)] = '\0';
    const char *shape = SYSTEMS[m->system];
    const char *gap = strstr(shape, "%s");
    WRITE(m, "system: %.*s%s%s\ndemand: p0\n", (int)(gap - shape), shape, others, gap + 2);
}

/* ---- The tests ------------------------------------------------------------------------------- */

static void hold(const specimen *m, const fmss_row *row, double value, double low, double high)
{
    if (value >= low * (1 - 1e-8) && value <= high * (1 + 1e-8))
        return;
    print_row(row);
    fail_msg("%.17g by brute force, for\n%s", value, m->text);
}

static fmss_results *solve(const specimen *m, number_list alphas)
{
    return solve_text(
        m->text,
        (question){.measures = "frequency", .alphas = alphas, .explain = true, .threads = 1});
}

TEST(stiff_models_keep_their_digits)
{
    for (uint64_t number = 1; number <= 300; number++) {
        uint64_t seed = number;
        specimen m;
        draw(&seed, (family){MOST_UNITS, MOST_STATES, .decades = 30}, &m);
        fmss_results *results = solve(&m, NUMBERS(1));
        const fmss_row *row = fmss_results_row(results, 0);
        hold(&m, row, brute_force(&m, m.low), row->upper, row->lower);
        assert_int_equal(row->status, FMSS_EXACT);
        fmss_results_free(results);
    }
}

static bool is_a_rate(size_t p)
{
    return p > 0 && (p - 1) % UNIT_PARAMETERS % (MOST_STATES + 1) != 0;
}

static void go_to_witness(const specimen *m, const fmss_row *row, bool upper, double *point)
{
    for (size_t p = 0; p < PARAMETERS; p++) {
        char name[16];
        (void)snprintf(name, sizeof name, "p%zu", p);
        const fmss_witness *own = find_witness(row, name);
        point[p] = own == NULL ? m->low[p] : upper ? own->at_upper : own->at_lower;
        hold(m, row, point[p], m->low[p], m->high[p]);
    }
}

/* Most points keep the rates of the witness, where other performances are likeliest to beat it. */
static void check_end(uint64_t *seed, const specimen *m, const fmss_row *row, bool upper)
{
    const double end = upper ? row->upper : row->lower;
    double point[PARAMETERS];
    go_to_witness(m, row, upper, point);
    hold(m, row, brute_force(m, point), end, end);
    for (size_t sample = 0; sample < 60; sample++) {
        for (size_t p = 0; p < PARAMETERS; p++)
            if (!is_a_rate(p) || sample >= 48)
                point[p] = sample % 2 == 0         ? random_between(seed, m->low[p], m->high[p])
                           : random_below(seed, 2) ? m->low[p]
                                                   : m->high[p];
        hold(m, row, brute_force(m, point), row->safe_lower, row->safe_upper);
    }
}

static void check_family(family kind, size_t count, size_t least_exact)
{
    size_t exact = 0;
    for (uint64_t number = 1; number <= count; number++) {
        uint64_t seed = number;
        specimen m;
        draw(&seed, kind, &m);
        fmss_results *results = solve(&m, NUMBERS(0, 0.5, 1));
        const fmss_row *widest = fmss_results_row(results, 0);
        check_end(&seed, &m, widest, false);
        check_end(&seed, &m, widest, true);
        for (size_t level = 1; level < 3; level++) {
            const fmss_row *row = fmss_results_row(results, level);
            const fmss_row *outer = fmss_results_row(results, level - 1);
            hold(&m, row, row->lower, outer->lower * (1 - 1e-6), INFINITY);
            hold(&m, row, row->upper, 0, outer->upper * (1 + 1e-6));
        }
        exact += widest->status == FMSS_EXACT;
        fmss_results_free(results);
    }
    assert_in_range(exact, least_exact, count);
}

TEST(fuzzy_performances_are_proved)
{
    check_family((family){5, 2, .decades = 1, .rate_spread = 0.3, .capacity_spread = 0.4}, 30, 28);
    check_family((family){3, 3, .decades = 1, .rate_spread = 0.3, .capacity_spread = 0.4}, 20, 18);
    check_family((family){5, 3, .decades = 1, .capacity_spread = 0.4}, 16, 13);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(stiff_models_keep_their_digits),
                                       cmocka_unit_test(fuzzy_performances_are_proved)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
