#include "tests/property/families.h"

#include <math.h>

#include "tests/support/check.h"

typedef struct rate_spans {
    span failures, repairs;
} rate_spans;

static const rate_spans USUAL = {{0.02, 0.5}, {0.2, 4}};
static const rate_spans STIFF = {{1e-6, 1e-2}, {1e-2, 1e3}};
static const rate_spans FRAIL = {{0.2, 0.6}, {0.2, 1.5}}; /* A life is soon integrated. */

/* ---- Machines -------------------------------------------------------------------------------- */

static size_t draw_whole(uint64_t *seed, size_t low, size_t high)
{
    return low + random_below(seed, high - low + 1);
}

static bool toss(uint64_t *seed)
{
    return random_below(seed, 2) == 0;
}

static double draw_size(uint64_t *seed, span sizes)
{
    return sizes.low * pow(sizes.high / sizes.low, random_between(seed, 0, 1));
}

static void draw_triangle(uint64_t *seed, double peak, double *corners)
{
    corners[0] = peak * random_between(seed, 0.5, 0.9);
    corners[1] = peak;
    corners[2] = peak * random_between(seed, 1.1, 1.5);
}

static size_t add_value(uint64_t *seed, plant *p, double peak)
{
    draw_triangle(seed, peak, p->triangles[p->value_count]);
    return p->value_count++;
}

static void add_move(uint64_t *seed, plant *p, machine *m, size_t from, size_t to, rate_spans rates)
{
    const size_t x =
        add_value(seed, p, draw_size(seed, to < from ? rates.failures : rates.repairs));
    m->moves[m->move_count++] = (machine_move){from, to, OF_X, 1, x, x};
}

/* It wears state by state, its first move being from the best. It also fails suddenly, and is
 * repaired in part. */
static machine *add_machine(uint64_t *seed, plant *p, size_t most_states, rate_spans rates)
{
    machine *m = &p->machines[p->machine_count++];
    *m = (machine){.state_count = draw_whole(seed, 3, most_states), .copies = 1};
    const size_t best = m->state_count - 1;
    for (size_t s = best; s > 0; s--)
        add_move(seed, p, m, s, s - 1, rates);
    add_move(seed, p, m, draw_whole(seed, 2, best), 0, rates);
    add_move(seed, p, m, 0, draw_whole(seed, 1, best), rates);
    for (size_t s = 1; s < best; s++)
        if (s + 1 == best || random_below(seed, 10) < 7)
            add_move(seed, p, m, s, draw_whole(seed, s + 1, best), rates);
    return m;
}

static void set_demand(uint64_t *seed, plant *p)
{
    static const size_t EACH[] = {3, 5, 7, 11};
    const size_t each = EACH[random_below(seed, 4)];
    p->stage_count = 1;
    for (size_t i = 0; i < p->machine_count; i++)
        p->demand += each * p->machines[i].copies;
}

static void add_machines(uint64_t *seed, plant *p, size_t most, rate_spans rates)
{
    const size_t count = draw_whole(seed, 1, most);
    for (size_t i = 0; i < count; i++)
        add_machine(seed, p, count == 3 && p->measure >= PLANT_RELIABILITY ? 4 : 5, rates);
    set_demand(seed, p);
}

static double some_time(uint64_t *seed)
{
    return draw_size(seed, (span){0.5, 20});
}

static double any_time(uint64_t *seed)
{
    return toss(seed) ? some_time(seed) : FMSS_STEADY;
}

/* Its shape reaches from 0.6 to 4.5. */
static void add_ageing_machine(uint64_t *seed, plant *p, rate_spans rates)
{
    machine_move *wear = add_machine(seed, p, 4, rates)->moves;
    draw_triangle(seed, draw_size(seed, (span){1.2, 3}), p->triangles[wear->x]);
    wear->form = OF_WEIBULL;
    wear->y = add_value(seed, p, draw_size(seed, (span){3, 8}));
    p->ages = true;
    p->period = toss(seed) ? (double)draw_whole(seed, 2, 3) : 0;
    p->time = random_between(seed, 2, 10);
    set_demand(seed, p);
}

/* ---- Availability ---------------------------------------------------------------------------- */

void draw_steady(uint64_t *seed, plant *p)
{
    add_machines(seed, p, 3, USUAL);
    p->time = FMSS_STEADY;
}

void draw_transient(uint64_t *seed, plant *p)
{
    add_machines(seed, p, 3, USUAL);
    p->time = some_time(seed);
}

/* Most rates of the last machine come to depend on the first two values. Its own close ranks. */
static void share_values(uint64_t *seed, plant *p, machine *m)
{
    p->value_count -= m->move_count;
    for (machine_move *move = m->moves; move < m->moves + m->move_count; move++) {
        const double peak = p->triangles[move->x][1];
        if (random_below(seed, 6) == 0) {
            move->x = move->y = add_value(seed, p, peak);
            continue;
        }
        move->form = (rate_form)random_below(seed, OF_WEIBULL);
        move->factor = peak;
        move->x = random_below(seed, 2);
        move->y = 1 - move->x;
    }
}

void draw_shared(uint64_t *seed, plant *p)
{
    add_value(seed, p, random_between(seed, 0.8, 1.2));
    add_value(seed, p, random_between(seed, 0.8, 1.2));
    for (size_t left = draw_whole(seed, 1, 3); left > 0; left--) {
        machine *m = add_machine(seed, p, 4, USUAL);
        m->copies = draw_whole(seed, 1, 2);
        share_values(seed, p, m);
    }
    set_demand(seed, p);
    p->time = any_time(seed);
}

void draw_banded(uint64_t *seed, plant *p)
{
    add_machines(seed, p, 2, USUAL);
    p->demand = 3 * p->machine_count;
    p->ceiling = draw_whole(seed, 8, 11) * p->machine_count;
    p->time = any_time(seed);
}

void draw_ageing(uint64_t *seed, plant *p)
{
    add_ageing_machine(seed, p, USUAL);
}

void draw_stiff(uint64_t *seed, plant *p)
{
    static const double TIMES[] = {FMSS_STEADY, 10, 1e3, 1e5};
    p->measure = PLANT_UNAVAILABILITY;
    add_machines(seed, p, 2, STIFF);
    p->time = TIMES[random_below(seed, 4)];
}

void draw_mean(uint64_t *seed, plant *p)
{
    p->measure = PLANT_MEAN_AVAILABILITY;
    add_machines(seed, p, 2, USUAL);
    p->time = some_time(seed);
}

void draw_ageing_mean(uint64_t *seed, plant *p)
{
    p->measure = PLANT_MEAN_AVAILABILITY;
    add_ageing_machine(seed, p, USUAL);
}

/* Copies make the measure curved in the probabilities, and the ceiling takes away any order. */
void draw_unit_sums(uint64_t *seed, plant *p)
{
    const size_t kinds = draw_whole(seed, 1, 2);
    size_t units = 0;
    while (p->machine_count < kinds) {
        machine *m = &p->machines[p->machine_count++];
        double rest = 1;
        *m = (machine){.state_count = draw_whole(seed, 3, kinds == 1 ? 5 : 3),
                       .first_chance = p->value_count};
        units += m->copies = draw_whole(seed, 2, 3);
        for (size_t s = m->state_count; s > 0; s--) {
            const double peak = s == 1 ? rest : rest * random_between(seed, 0.7, 1.3) / (double)s;
            add_value(seed, p, peak);
            rest -= peak;
        }
    }
    p->stage_count = 1;
    p->demand = draw_whole(seed, 3, 6) * units;
    p->ceiling = p->demand + draw_whole(seed, 6, 12);
    p->time = FMSS_STEADY;
}

/* ---- Failures -------------------------------------------------------------------------------- */

void draw_frequency(uint64_t *seed, plant *p)
{
    p->measure = PLANT_FREQUENCY;
    add_machines(seed, p, 3, USUAL);
    p->time = any_time(seed);
}

void draw_reliability(uint64_t *seed, plant *p)
{
    p->measure = PLANT_RELIABILITY;
    add_machines(seed, p, 3, USUAL);
    p->time = some_time(seed);
}

void draw_ageing_failures(uint64_t *seed, plant *p)
{
    p->measure = toss(seed) ? PLANT_FREQUENCY : PLANT_RELIABILITY;
    add_ageing_machine(seed, p, USUAL);
}

void draw_mttf(uint64_t *seed, plant *p)
{
    p->measure = PLANT_MTTF;
    add_machines(seed, p, 3, USUAL);
    p->time = FMSS_STEADY;
}

void draw_ageing_mttf(uint64_t *seed, plant *p)
{
    p->measure = PLANT_MTTF;
    add_ageing_machine(seed, p, FRAIL);
    const size_t best = p->machines->state_count - 1;
    p->machines->moves[best].from = best; /* Its sudden failure. */
    p->time = FMSS_STEADY;
}

void draw_modules_mttf(uint64_t *seed, plant *p)
{
    p->measure = PLANT_MTTF;
    for (size_t left = draw_whole(seed, 3, 7); left > 0; left--)
        add_machine(seed, p, 4, FRAIL)->stage = p->stage_count++;
    p->demand = draw_whole(seed, 3, 5);
    p->time = FMSS_STEADY;
}

/* ---- Many machines --------------------------------------------------------------------------- */

void draw_station(uint64_t *seed, plant *p)
{
    const size_t wanted = draw_whole(seed, 28, 72);
    while (p->value_count < wanted)
        add_machine(seed, p, 5, USUAL);
    p->stage_count = 1;
    p->demand = draw_whole(seed, 6, 10) * p->machine_count;
    p->time = any_time(seed);
}

void draw_stages(uint64_t *seed, plant *p)
{
    draw_station(seed, p);
    p->stage_count = 0;
    for (size_t i = 0; i < p->machine_count; p->stage_count++) {
        const size_t left = p->machine_count - i;
        for (size_t size = left > 4 ? draw_whole(seed, 2, 3) : left; size > 0; size--)
            p->machines[i++].stage = p->stage_count;
    }
    p->demand = draw_whole(seed, 11, 18);
}
