#include "tests/product/crewed.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_UNITS = 8,
    MOST_STATES = 110
};

typedef struct crewed_shape {
    const char *text;
    size_t counts[KINDS - 1];
    size_t trains;                     /* How many copies there are of a and of b; or 1. */
    double (*value)(const double *of); /* From each unit's performance, kind by kind. */
} crewed_shape;

static double stages_in_series(const double *x)
{
    return fmin(x[0] + x[1], fmin(x[2], x[3]));
}

static double two_trains(const double *x)
{
    return fmin(x[0], x[2]) + fmin(x[1], x[3]) + x[4];
}

static double shared_feed(const double *x)
{
    return fmin(x[0], x[1]) + fmin(x[0], x[2] + x[3]);
}

static int falling(const void *a, const void *b)
{
    return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

static double kth_of_five(const double *x, size_t k)
{
    double sorted[5];
    qsort(memcpy(sorted, x, sizeof sorted), 5, sizeof *x, falling);
    return sorted[k - 1];
}

static double second_of_five(const double *x)
{
    return kth_of_five(x, 2);
}

static double fourth_of_five(const double *x)
{
    return kth_of_five(x, 4);
}

static double imbalance(const double *x)
{
    return fabs(x[0] + x[1] - x[2]) + x[3];
}

static double switched(const double *x)
{
    return x[0] + x[1] >= 3 ? (x[0] + x[1]) * x[2] / 2 : x[3];
}

static double bridge(const double *x)
{
    return fmin(fmin(x[0] + x[1], x[2] + 2), fmin(x[0] + 1 + 2, x[1] + 1 + x[2]));
}

static const crewed_shape SHAPES[] = {
    {"system: series(parallel(a), b, c)", {2, 1, 1}, 1, stages_in_series},
    {"trains: {line: {count: 2, of: 'series(a, b)'}}\nsystem: parallel(line, c)",
     {2, 2, 1},
     2,
     two_trains},
    {"system: parallel(series(a, b), series(a, parallel(c)))", {1, 1, 2}, 1, shared_feed},
    {"system: k_of_n(2, a, b, c)", {3, 1, 1}, 1, second_of_five},
    {"system: k_of_n(4, a, b, c)", {2, 2, 1}, 1, fourth_of_five},
    {"system: abs(parallel(a) - b) + c", {2, 1, 1}, 1, imbalance},
    {"system: if(parallel(a) >= 3, parallel(a) * b / 2, c)", {2, 1, 1}, 1, switched},
    {"networks: {n: {from: s, to: e, links: {s -> u: a, s -> v: b, u -> e: c, v -> e: 2, "
     "u <-> v: 1}}}\nsystem: n",
     {1, 1, 1},
     1,
     bridge},
};

/* ---- Drawing --------------------------------------------------------------------------------- */

#define WRITE(plant, ...)                                                                          \
    (void)snprintf((plant)->text + strlen((plant)->text),                                          \
                   sizeof(plant)->text - strlen((plant)->text), __VA_ARGS__)

static size_t state_count(const crewed_plant *plant)
{
    size_t count = 1;
    for (const crewed_kind *kind = plant->kinds; kind < plant->kinds + KINDS; kind++)
        for (size_t i = 0; i < kind->count; i++)
            count *= 1 + kind->mode_count;
    return count;
}

/* Most plants have one crew for everything. */
static void draw_kinds(uint64_t *seed, crewed_plant *plant)
{
    const bool mixed = random_below(seed, 2) == 0;
    for (size_t k = 0; k < KINDS; k++) {
        crewed_kind *kind = &plant->kinds[k];
        *kind = (crewed_kind){k + 1 < KINDS ? plant->shape->counts[k] : random_below(seed, 2),
                              1 + random_below(seed, MOST_MODES),
                              .up = 2 + (double)random_below(seed, 2)};
        kind->capacities[1] = (double)random_below(seed, 4) / 2;
        for (size_t m = 0; m < MOST_MODES; m++)
            kind->crews[m] = mixed ? random_below(seed, CREWS + 1) : 0;
    }
}

static void draw_values(uint64_t *seed, crewed_plant *plant)
{
    WRITE(plant, "parameters:\n");
    for (size_t v = 0; v < VALUES; v++) {
        const crewed_kind *kind = &plant->kinds[v / 2 / MOST_MODES];
        if (v / 2 % MOST_MODES >= kind->mode_count || kind->count == 0)
            continue;
        plant->peak[v] = (double)(1 + random_below(seed, 32)) / (v % 2 == 0 ? 128 : 16);
        plant->low[v] = plant->peak[v] * (v % 2 == 0 && random_below(seed, 8) == 0 ? 0 : 0.5);
        plant->high[v] = plant->peak[v] * 1.5;
        (void)snprintf(plant->names[v], sizeof plant->names[v], "v%zu", v);
        WRITE(plant, "  v%zu: [%.17g, %.17g, %.17g]\n", v, plant->low[v], plant->peak[v],
              plant->high[v]);
    }
}

static void write_kind(crewed_plant *plant, size_t k)
{
    static const char *const crews[] = {", crew: fitters", ", crew: wiremen", ""};
    const crewed_kind *kind = &plant->kinds[k];
    const size_t count = kind->count / (k < 2 ? plant->shape->trains : 1);
    WRITE(plant, "  %c:\n    capacity: %g\n", (char)('a' + k), kind->up);
    if (count > 1)
        WRITE(plant, "    count: %zu\n", count);
    WRITE(plant, "    modes:\n");
    for (size_t m = 0, v = 2 * k * MOST_MODES; m < kind->mode_count; m++, v += 2)
        WRITE(plant, "      m%zu: {failure_rate: v%zu, mttr: v%zu, capacity: %g%s}\n", m, v, v + 1,
              kind->capacities[m], crews[kind->crews[m]]);
}

void draw_crewed_plant(uint64_t *seed, crewed_plant *out)
{
    *out = (crewed_plant){&SHAPES[random_below(seed, COUNT_OF(SHAPES))], .text = "format: 1\n"};
    do
        draw_kinds(seed, out);
    while (state_count(out) > MOST_STATES);
    for (size_t c = 0; c < CREWS; c++)
        out->crew_counts[c] = 1 + random_below(seed, 3) / 2;
    out->demand = 1 + (double)random_below(seed, 2);
    draw_values(seed, out);
    WRITE(out, "crews: {fitters: %zu, wiremen: %zu}\ncomponents:\n", out->crew_counts[0],
          out->crew_counts[1]);
    for (size_t k = 0; k < KINDS; k++)
        if (out->kinds[k].count > 0)
            write_kind(out, k);
    WRITE(out, "%s\ndemand: %g\n", out->shape->text, out->demand);
}

void draw_crewed_point(const crewed_plant *plant, uint64_t *seed, bool corner, double *point)
{
    for (size_t v = 0; v < VALUES; v++) {
        const double share = corner ? (double)random_below(seed, 2) : random_between(seed, 0, 1);
        point[v] = plant->low[v] + share * (plant->high[v] - plant->low[v]);
    }
}

/* ---- The brute force ------------------------------------------------------------------------- */

/* A unit's digit of a joint state is 0 while it is up, and else its mode plus one. */
typedef struct joint_chain {
    const crewed_plant *plant;
    size_t unit_count, state_count;
    size_t kinds[MOST_UNITS], strides[MOST_UNITS], radices[MOST_UNITS];
    double rates[MOST_STATES][MOST_STATES];
} joint_chain;

static size_t digit(const joint_chain *chain, size_t state, size_t unit)
{
    return state / chain->strides[unit] % chain->radices[unit];
}

/* The first unit of a held kind has one state. */
static void list_units(joint_chain *chain, crewed_hold held)
{
    for (size_t k = 0; k < KINDS; k++)
        for (size_t i = 0; i < chain->plant->kinds[k].count; i++, chain->unit_count++) {
            chain->kinds[chain->unit_count] = k;
            chain->strides[chain->unit_count] = chain->state_count;
            chain->state_count *= chain->radices[chain->unit_count] =
                k == held.kind && i == 0 ? 1 : 1 + chain->plant->kinds[k].mode_count;
        }
}

static double crew_share(const joint_chain *chain, size_t state, size_t crew)
{
    double need = 0;
    for (size_t u = 0; u < chain->unit_count; u++) {
        const size_t at = digit(chain, state, u);
        need += at > 0 && chain->plant->kinds[chain->kinds[u]].crews[at - 1] == crew;
    }
    return crew == NO_CREW ? 1 : fmin(1, (double)chain->plant->crew_counts[crew] / need);
}

static void add_moves(joint_chain *chain, const double *point, size_t state, size_t unit)
{
    const size_t at = digit(chain, state, unit);
    const double *own = point + 2 * chain->kinds[unit] * MOST_MODES;
    for (size_t to = 1; at == 0 && to < chain->radices[unit]; to++)
        chain->rates[state][state + to * chain->strides[unit]] = own[2 * to - 2];
    if (at > 0)
        chain->rates[state][state - at * chain->strides[unit]] =
            crew_share(chain, state, chain->plant->kinds[chain->kinds[unit]].crews[at - 1]) /
            own[2 * at - 1];
}

/* Grassmann, Taksar and Heyman's. The weights are not rescaled. */
static void eliminate(joint_chain *chain, double *weights)
{
    for (size_t last = chain->state_count; last-- > 1;) {
        double leaving = 0;
        for (size_t to = 0; to < last; to++)
            leaving += chain->rates[last][to];
        for (size_t from = 0; from < last; from++) {
            const double share = chain->rates[from][last] /= leaving;
            for (size_t to = 0; share > 0 && to < last; to++)
                chain->rates[from][to] += share * chain->rates[last][to];
        }
    }
    for (size_t state = 0; state < chain->state_count; state++) {
        weights[state] = state == 0;
        for (size_t from = 0; from < state; from++)
            weights[state] += weights[from] * chain->rates[from][state];
    }
}

static double performance_in(const joint_chain *chain, size_t state, crewed_hold held)
{
    double units[MOST_UNITS] = {0};
    for (size_t u = 0; u < chain->unit_count; u++) {
        const crewed_kind *kind = &chain->plant->kinds[chain->kinds[u]];
        const size_t at = chain->radices[u] == 1 ? !held.best : digit(chain, state, u);
        units[u] = at == 0 ? kind->up : kind->capacities[at - 1];
    }
    return chain->plant->shape->value(units);
}

double crewed_measure(const crewed_plant *plant, const char *measure, const double *point,
                      crewed_hold held)
{
    joint_chain chain = {plant, .state_count = 1};
    double weights[MOST_STATES] = {0};
    double sum = 0;
    double total = 0;
    list_units(&chain, held);
    for (size_t state = 0; state < chain.state_count; state++)
        for (size_t unit = 0; unit < chain.unit_count; unit++)
            add_moves(&chain, point, state, unit);
    eliminate(&chain, weights);
    for (size_t state = 0; state < chain.state_count; state++) {
        const double value = performance_in(&chain, state, held);
        sum +=
            weights[state] * (strcmp(measure, "performance") == 0 ? value : value < plant->demand);
        total += weights[state];
    }
    return sum / total;
}
