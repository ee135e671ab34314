#include <stdlib.h>
#include <string.h>

#include "tests/failures/tied_plant.h"

/* What a unit does. Each of the last two is followed by the same for the second mode. */
enum {
    RUNS,
    WAITS,
    IN_REPAIR,
    LACKS_PART = IN_REPAIR + MODES,
    DOINGS = LACKS_PART + MODES,
    MOST_CODES = 3 * DOINGS * DOINGS * DOINGS * DOINGS * DOINGS * DOINGS,
    MOST_ARCS = 1 << 19
};

static const double ARRIVAL = 2;

typedef struct plant_state {
    int doing[MOST_PLANT_UNITS], shelf;
} plant_state;

typedef struct arc {
    int from, to;
    double rate;
} arc;

typedef struct brute {
    const tied_plant *plant;
    plant_point at;
    int unit_count, kind_of[MOST_PLANT_UNITS], copy_of[MOST_PLANT_UNITS];
    int from; /* The state that is being left, or -1 at the start. */
    int state_count, arc_count;
    int numbers[MOST_CODES]; /* Plus one. */
    plant_state states[MOST_CODES];
    bool works[MOST_CODES];
    double start[MOST_CODES], exits[MOST_CODES], x[MOST_CODES], next[MOST_CODES];
    arc arcs[MOST_ARCS];
} brute;

static const unit_kind *kind_at(const brute *b, int unit)
{
    return &b->plant->kinds[b->kind_of[unit]];
}

static bool are_fellows(const brute *b, int unit, int other)
{
    return b->kind_of[unit] == b->kind_of[other] && b->copy_of[unit] == b->copy_of[other];
}

/* Those of the first kind that are in their first mode, as a unit sees them. */
static int troubled(const brute *b, const plant_state *s, int reader)
{
    const bool shares_train = kind_at(b, reader)->in_train && b->plant->kinds[0].in_train;
    int count = 0;
    for (int u = 0; u < b->unit_count; u++)
        count += b->kind_of[u] == 0 && (s->doing[u] == IN_REPAIR || s->doing[u] == LACKS_PART) &&
                 (!shares_train || b->copy_of[u] == b->copy_of[reader]);
    return count;
}

/* ---- The structure --------------------------------------------------------------------------- */

static double supply(const brute *b, const plant_state *s, int kind, int copy)
{
    double sum = 0;
    for (int u = 0; u < b->unit_count; u++)
        if (b->kind_of[u] == kind && b->copy_of[u] == copy)
            sum += s->doing[u] == RUNS
                       ? kind_at(b, u)->capacity
                       : s->doing[u] == IN_REPAIR + 1 || s->doing[u] == LACKS_PART + 1;
    return sum;
}

static int list_arguments(const brute *b, const plant_state *s, double *out)
{
    const tied_plant *plant = b->plant;
    int count = 0;
    for (int k = 0; k < KINDS; k++)
        if (!plant->kinds[k].in_train)
            out[count++] = supply(b, s, k, 0);
    for (int copy = 0; count < KINDS && copy < plant->train_count; copy++) {
        double own = INFINITY;
        for (int k = 0; k < KINDS; k++)
            own = plant->kinds[k].in_train ? fmin(own, supply(b, s, k, copy)) : own;
        out[count] = copy == 0                 ? own
                     : plant->trains_in_series ? fmin(out[count], own)
                                               : out[count] + own;
    }
    return count + (count < KINDS);
}

static bool meets_demand(const brute *b, const plant_state *s)
{
    const tied_plant *plant = b->plant;
    double arguments[KINDS] = {0};
    const int count = list_arguments(b, s, arguments);
    int enough = 0;
    double sum = 0;
    for (int i = 0; i < count; i++) {
        enough += arguments[i] >= plant->demand;
        sum += plant->shape == UNBALANCED && i % 2 == 1 ? -arguments[i] : arguments[i];
    }
    return plant->shape == IN_SERIES        ? enough == count
           : plant->shape == SECOND_HIGHEST ? enough + (1 >= plant->demand) >= 2
                                            : fabs(sum) >= plant->demand;
}

/* ---- The chain ------------------------------------------------------------------------------- */

static void arrive(brute *b, const plant_state *s, double rate)
{
    int code = s->shelf;
    for (int u = 0; u < b->unit_count; u++)
        code = code * DOINGS + s->doing[u];
    if (b->numbers[code] == 0) {
        b->works[b->state_count] = meets_demand(b, s);
        b->states[b->state_count] = *s;
        b->numbers[code] = ++b->state_count;
    }
    if (b->from < 0) {
        b->start[b->numbers[code] - 1] += rate;
        return;
    }
    assert_true(b->arc_count < MOST_ARCS);
    b->arcs[b->arc_count++] = (arc){b->from, b->numbers[code] - 1, rate};
    b->exits[b->from] += rate;
}

static plant_state with_unit(plant_state s, int unit, int doing)
{
    s.doing[unit] = doing;
    return s;
}

static int failed(const brute *b, int unit, int mode)
{
    return (kind_at(b, unit)->needs_spare ? LACKS_PART : IN_REPAIR) + mode;
}

/* How many more of a unit's fellows run than must. */
static int surplus(const brute *b, const plant_state *s, int unit)
{
    const unit_kind *kind = kind_at(b, unit);
    int count = -kind->running - (kind->covers ? troubled(b, s, unit) : 0);
    for (int u = 0; u < b->unit_count; u++)
        count += are_fellows(b, unit, u) && s->doing[u] == RUNS;
    return kind->running > 0 ? count : 0;
}

static void come_to_rest(brute *b, plant_state s, double rate);

/* Says whether some unit got one. */
static bool hand_out_part(brute *b, plant_state s, double rate)
{
    int lacking = 0;
    for (int u = 0; u < b->unit_count && s.shelf > 0; u++)
        lacking += s.doing[u] >= LACKS_PART;
    s.shelf--;
    for (int u = 0; u < b->unit_count && lacking > 0; u++)
        if (s.doing[u] >= LACKS_PART)
            come_to_rest(b, with_unit(s, u, s.doing[u] - MODES), rate / lacking);
    return lacking > 0;
}

static void come_to_rest(brute *b, plant_state s, double rate)
{
    const double mishap = b->from < 0 ? 0 : b->at.no_start;
    if (hand_out_part(b, s, rate))
        return;
    for (int u = 0; u < b->unit_count; u++) {
        const bool stops = s.doing[u] == RUNS && surplus(b, &s, u) > 0;
        const bool starts = s.doing[u] == WAITS && surplus(b, &s, u) < 0;
        if (stops || starts)
            come_to_rest(b, with_unit(s, u, stops ? WAITS : RUNS),
                         stops ? rate : rate * (1 - mishap));
        if (starts && mishap > 0)
            come_to_rest(b, with_unit(s, u, failed(b, u, 0)), rate * mishap);
        if (stops || starts)
            return;
    }
    arrive(b, &s, rate);
}

static double crew_share(const brute *b, const plant_state *s, int unit)
{
    double earlier = 0;
    double need = 0;
    for (int u = 0; u < b->unit_count; u++) {
        const bool needs =
            kind_at(b, u)->needs_crew && s->doing[u] >= IN_REPAIR && s->doing[u] < LACKS_PART;
        earlier += needs && b->plant->by_priority && b->kind_of[u] < b->kind_of[unit];
        need += needs && (!b->plant->by_priority || b->kind_of[u] == b->kind_of[unit]);
    }
    return !kind_at(b, unit)->needs_crew ? 1 : earlier > 0 ? 0 : 1 / need;
}

static void add_failures(brute *b, plant_state s, int unit, int mode)
{
    const unit_kind *kind = kind_at(b, unit);
    const double rate = kind->failure[mode] * (b->kind_of[unit] == 0 ? b->at.wear : 1) *
                        (1 + kind->stress * troubled(b, &s, unit));
    const double alone = rate * (1 - kind->beta) * (s.doing[unit] == WAITS ? kind->dormant : 1);
    if (s.doing[unit] <= WAITS && alone > 0)
        come_to_rest(b, with_unit(s, unit, failed(b, unit, mode)), alone);
    if (kind->beta == 0 || (unit > 0 && are_fellows(b, unit, unit - 1)))
        return;
    for (int u = 0; u < b->unit_count; u++)
        s.doing[u] =
            are_fellows(b, unit, u) && s.doing[u] <= WAITS ? failed(b, u, mode) : s.doing[u];
    come_to_rest(b, s, rate * kind->beta);
}

static void leave(brute *b, plant_state s)
{
    plant_state flooded = s;
    int orders = b->plant->stock - s.shelf;
    for (int u = 0; u < b->unit_count; u++) {
        const unit_kind *kind = kind_at(b, u);
        const int mode = s.doing[u] - IN_REPAIR;
        for (int m = 0; m < kind->mode_count; m++)
            add_failures(b, s, u, m);
        if (mode >= 0 && mode < MODES && crew_share(b, &s, u) > 0)
            come_to_rest(b, with_unit(s, u, kind->running > 0 ? WAITS : RUNS),
                         kind->repair[mode] * crew_share(b, &s, u));
        if (kind->is_struck && s.doing[u] <= WAITS)
            flooded.doing[u] = failed(b, u, 0);
        orders += s.doing[u] >= LACKS_PART;
    }
    come_to_rest(b, flooded, b->plant->flood);
    s.shelf++;
    if (orders > 0)
        come_to_rest(b, s, ARRIVAL * orders);
}

static void begin(brute *b, plant_state s, int unit, double chance)
{
    if (unit == b->unit_count) {
        come_to_rest(b, s, chance);
        return;
    }
    const bool by_chance = kind_at(b, unit)->starts_by_chance;
    begin(b, with_unit(s, unit, RUNS), unit + 1, by_chance ? 0.75 * chance : chance);
    if (by_chance)
        begin(b, with_unit(s, unit, IN_REPAIR), unit + 1, 0.25 * chance);
}

static void build_chain(brute *b)
{
    for (int k = 0; k < KINDS; k++) {
        const unit_kind *kind = &b->plant->kinds[k];
        for (int i = 0; i < kind->count * (kind->in_train ? b->plant->train_count : 1); i++) {
            b->kind_of[b->unit_count] = k;
            b->copy_of[b->unit_count++] = i / kind->count;
        }
    }
    b->from = -1;
    begin(b, (plant_state){.shelf = b->plant->stock}, 0, 1);
    for (b->from = 0; b->from < b->state_count; b->from++)
        leave(b, b->states[b->from]);
}

/* ---- Solving it by jumps at one pace --------------------------------------------------------- */

static double sum_of(const brute *b, const double *x)
{
    double sum = 0;
    for (int s = 0; s < b->state_count; s++)
        sum += x[s];
    return sum;
}

/* Moves `x` on by one, and gives the flow of failures before that. With `kills`, that is lost. */
static double jump(brute *b, double pace, bool kills, double *change)
{
    double flow = 0;
    for (int s = 0; s < b->state_count; s++)
        b->next[s] = b->x[s] * (1 - b->exits[s] / pace);
    for (const arc *a = b->arcs; a < b->arcs + b->arc_count; a++) {
        flow += b->works[a->from] && !b->works[a->to] ? b->x[a->from] * a->rate : 0;
        b->next[a->to] += kills && !b->works[a->to] ? 0 : b->x[a->from] * a->rate / pace;
    }
    const double kept = sum_of(b, b->next) / fmax(sum_of(b, b->x), 1e-300);
    *change = 0;
    for (int s = 0; s < b->state_count; s++) {
        *change += fabs(b->next[s] - kept * b->x[s]);
        b->x[s] = b->next[s];
    }
    return flow;
}

/* Once the shape of what is alive has settled, the rest of the life is exponential. */
static void follow(brute *b, double time, bool kills, double *at_time, double *in_the_end)
{
    double pace = 1;
    double lived = 0;
    double flow = 0;
    double alive = 0;
    double change = 1;
    for (int s = 0; s < b->state_count; s++) {
        pace = fmax(pace, 1.1 * b->exits[s]);
        b->x[s] = kills && !b->works[s] ? 0 : b->start[s];
    }
    double weight = exp(-pace * time);
    *at_time = 0;
    for (int n = 1; n < 2 * pace * time + 40 || change > 1e-11 * alive + 1e-30; n++) {
        lived += alive / pace;
        alive = sum_of(b, b->x);
        flow = jump(b, pace, kills, &change);
        *at_time += weight * (kills ? alive : flow);
        weight *= pace * time / n;
    }
    *in_the_end = !kills          ? flow
                  : alive < 1e-15 ? lived
                  : flow > 0      ? lived + alive * alive / flow
                                  : (double)INFINITY;
}

failure_figures brute_failures(const tied_plant *plant, plant_point at, double time)
{
    failure_figures out;
    brute *b = calloc(1, sizeof *b);
    assert_non_null(b);
    b->plant = plant;
    b->at = at;
    build_chain(b);
    follow(b, time, true, &out.reliability, &out.mttf);
    follow(b, time, false, &out.frequency, &out.steady_frequency);
    free(b);
    return out;
}
