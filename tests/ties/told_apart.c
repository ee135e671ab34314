#include "tests/ties/told_apart.h"

#include <stdlib.h>
#include <string.h>

/* A unit that `waits` does so on standby if it is sound, and else for a part. */
typedef struct unit_status {
    size_t state;
    bool waits;
} unit_status;

typedef struct site_state {
    unit_status units[MOST_SITE_UNITS];
    size_t shelf, stopped; /* The second has a bit for each kind. */
} site_state;

typedef struct site_link {
    size_t from, to;
    double rate;
} site_link;

enum {
    CODES = 4 * 6 * 6 * 6 * 6 * 6 << MOST_KINDS,
    MOST_STATES = 1 << 14,
    MOST_LINKS = 1 << 18,

    /* In place of the state that a link leaves. Its rate is then a chance, and goes to `next`. */
    AT_THE_START = MOST_STATES,
    AT_A_TASK
};

typedef struct site_chain {
    const site *plant;
    site_point at;
    size_t unit_count, kinds[MOST_SITE_UNITS], copies[MOST_SITE_UNITS];
    uint16_t numbers[CODES]; /* Of each state that was met, plus one. */
    site_state states[MOST_STATES];
    site_link links[MOST_LINKS];
    size_t state_count, linked_count, link_count;
    double p[MOST_STATES], next[MOST_STATES], exits[MOST_STATES], performances[MOST_STATES];
    double ends[MOST_STATES], stays[MOST_STATES], pace;
    bool works[MOST_STATES], kills;
} site_chain;

static const site_kind *kind_of_unit(const site_chain *c, size_t u)
{
    return &c->plant->kinds[c->kinds[u]];
}

static bool is_stopped(const site_chain *c, const site_state *s, size_t u)
{
    return s->stopped >> c->kinds[u] & 1;
}

/* Those of a kind that unit `u` sees: in its own train, if both are in one. */
static size_t count_seen(const site_chain *c, const site_state *s, size_t u, size_t kind,
                         bool running)
{
    size_t count = 0;
    for (size_t v = 0; v < c->unit_count; v++)
        count += c->kinds[v] == kind && !is_stopped(c, s, v) &&
                 (!kind_of_unit(c, u)->in_train || !kind_of_unit(c, v)->in_train ||
                  c->copies[u] == c->copies[v]) &&
                 (running ? s->units[v].state == 0 && !s->units[v].waits : s->units[v].state > 0);
    return count;
}

static void move_unit(const site_chain *c, site_state *s, size_t u, size_t to)
{
    unit_status *own = &s->units[u];
    own->waits = to == 0           ? c->kinds[u] == c->plant->standby
                 : own->state == 0 ? kind_of_unit(c, u)->spare[to]
                                   : own->waits;
    own->state = to;
}

typedef enum instant_move {
    TAKE_A_PART,
    STOP,
    START,
    SETTLED
} instant_move;

static instant_move move_due(const site_chain *c, const site_state *s, size_t u)
{
    const site *plant = c->plant;
    if (s->units[u].state > 0)
        return s->units[u].waits && s->shelf > 0 ? TAKE_A_PART : SETTLED;
    if (c->kinds[u] != plant->standby || is_stopped(c, s, u))
        return SETTLED;
    const size_t run = count_seen(c, s, u, plant->standby, true);
    const size_t wanted = plant->running + (count_seen(c, s, u, plant->backs_up, false) > 0);
    return s->units[u].waits ? (run < wanted ? START : SETTLED) : (run > wanted ? STOP : SETTLED);
}

static void link_to(site_chain *c, size_t from, const site_state *s, double rate)
{
    size_t code = s->shelf << MOST_KINDS | s->stopped;
    for (size_t u = 0; u < c->unit_count; u++)
        code = 6 * code + 2 * s->units[u].state + s->units[u].waits;
    assert_true(code < CODES && c->link_count < MOST_LINKS && c->state_count < MOST_STATES);
    if (c->numbers[code] == 0) {
        c->states[c->state_count] = *s;
        c->numbers[code] = (uint16_t)++c->state_count;
    }
    const size_t to = c->numbers[code] - 1U;
    if (from >= AT_THE_START)
        c->next[to] += rate;
    else if (from != to)
        c->links[c->link_count++] = (site_link){from, to, rate};
}

static void settle(site_chain *c, size_t from, site_state s, double rate)
{
    const double fails = from == AT_THE_START ? 0 : c->plant->start_failure * c->at.y;
    size_t due[SETTLED + 1] = {0};
    instant_move first = TAKE_A_PART;
    if (rate == 0)
        return;
    for (size_t u = 0; u < c->unit_count; u++)
        due[move_due(c, &s, u)]++;
    while (first < SETTLED && due[first] == 0)
        first++;
    if (first == SETTLED)
        link_to(c, from, &s, rate);
    for (size_t u = 0; first != SETTLED && u < c->unit_count; u++) {
        site_state next = s;
        if (move_due(c, &s, u) != first)
            continue;
        next.units[u].waits = first == STOP;
        next.shelf -= first == TAKE_A_PART;
        settle(c, from, next, rate / (double)due[first] * (first == START ? 1 - fails : 1));
        move_unit(c, &next, u, 1);
        settle(c, from, next, first == START ? rate / (double)due[first] * fails : 0);
    }
}

static double crew_share(const site_chain *c, const site_state *s, size_t u)
{
    double earlier = 0;
    double need = 0;
    if (!kind_of_unit(c, u)->crew[s->units[u].state])
        return 1;
    for (size_t v = 0; v < c->unit_count; v++) {
        const bool needs = kind_of_unit(c, v)->crew[s->units[v].state] && !s->units[v].waits &&
                           !is_stopped(c, s, v);
        need += needs && (!c->plant->by_priority || c->kinds[v] == c->kinds[u]);
        earlier += needs && c->plant->by_priority && c->kinds[v] < c->kinds[u];
    }
    return fmin(1, fmax(0, (double)c->plant->crews - earlier) / need);
}

static double written_rate(const site_chain *c, const site_state *s, size_t u, size_t from,
                           size_t to)
{
    const site_kind *k = kind_of_unit(c, u);
    if (from > 0)
        return k->rates[from][to] * (to == 0 && k->repair_by_x ? c->at.x : 1);
    return k->rates[0][to] * (k->failure_by_x ? c->at.x : 1) *
           (double)(1 + count_seen(c, s, u, k->watches, false));
}

static void link_unit(site_chain *c, size_t from, size_t u, size_t to)
{
    const site_kind *k = kind_of_unit(c, u);
    const site_state s = c->states[from];
    const unit_status own = s.units[u];
    site_state next = s;
    double rate = written_rate(c, &s, u, own.state, to);
    if (own.state == 0)
        rate *= (1 - k->beta) * (own.waits ? c->plant->dormant : 1);
    else if (k->performance[to] > k->performance[own.state])
        rate *= own.waits ? 0 : crew_share(c, &s, u);
    move_unit(c, &next, u, to);
    settle(c, from, next, rate);
    if (u > 0 && c->kinds[u - 1] == c->kinds[u] && c->copies[u - 1] == c->copies[u])
        return;
    next = s;
    for (size_t v = u; v < u + k->count; v++)
        if (s.units[v].state == 0)
            move_unit(c, &next, v, to);
    settle(c, from, next, k->beta * written_rate(c, &s, u, 0, to));
}

static void link_state(site_chain *c, size_t from)
{
    site_state flooded = c->states[from];
    site_state supplied = c->states[from];
    size_t orders = c->plant->stock - supplied.shelf++;
    for (size_t u = 0; u < c->unit_count; u++) {
        const site_kind *k = kind_of_unit(c, u);
        for (size_t to = 0; to < k->state_count && !is_stopped(c, &flooded, u); to++)
            link_unit(c, from, u, to);
        orders += supplied.units[u].state > 0 && supplied.units[u].waits;
        if (k->struck && flooded.units[u].state == 0 && !is_stopped(c, &flooded, u))
            move_unit(c, &flooded, u, k->performance[1] == 0 ? 1 : 2);
    }
    settle(c, from, flooded, c->plant->cause_rate);
    settle(c, from, supplied, (double)orders * c->at.x / c->plant->lead_time);
}

/* Fills what each block delivers, and gives their number. `best` is that of a unit of the rest. */
static size_t list_blocks(const site_chain *c, const site_state *s, double *blocks, double *best)
{
    const site *plant = c->plant;
    const size_t other = plant->kind_count > 1 && plant->kinds[1].in_train;
    double sums[MOST_KINDS][MOST_COPIES] = {{0}};
    size_t count = 1;
    for (size_t u = 0; u < c->unit_count; u++) {
        const unit_status own = s->units[u];
        const bool rests = (own.state == 0 && own.waits) || is_stopped(c, s, u);
        const double value = rests ? 0 : kind_of_unit(c, u)->performance[own.state];
        sums[c->kinds[u]][c->copies[u]] += value;
        *best = c->kinds[u] > other ? fmax(*best, value) : *best;
    }
    blocks[0] = fmin(sums[0][0], sums[other][0]);
    for (size_t copy = 1; copy < plant->trains; copy++) {
        const double own = fmin(sums[0][copy], sums[other][copy]);
        blocks[0] = plant->trains_in_series ? fmin(blocks[0], own) : blocks[0] + own;
    }
    for (size_t kind = other + 1; kind < plant->kind_count; kind++)
        blocks[count++] = sums[kind][0];
    return count;
}

static double performance_of(const site_chain *c, const site_state *s)
{
    double blocks[MOST_KINDS];
    double best = 0;
    const size_t count = list_blocks(c, s, blocks, &best);
    double all[SITE_SHAPES] = {0, best, blocks[0], fmin(1, blocks[0]), blocks[0]};
    double highest = fmax(1, blocks[0]);
    for (size_t i = 1; i < count; i++) {
        all[FIRST_AND_SUM] += blocks[i];
        all[IN_SERIES] = fmin(all[IN_SERIES], blocks[i]);
        all[SECOND_HIGHEST] = fmax(all[SECOND_HIGHEST], fmin(highest, blocks[i]));
        all[UNBALANCED] += i % 2 == 1 ? -blocks[i] : blocks[i];
        highest = fmax(highest, blocks[i]);
    }
    if (c->plant->shape > FIRST_AND_BEST)
        return fabs(all[c->plant->shape]);
    return count == 1 ? blocks[0] : fmin(blocks[0], all[c->plant->shape]);
}

/* Makes `next` the law, and links the states that are new. */
static void arrive(site_chain *c)
{
    for (size_t s = c->linked_count; s < c->state_count; c->linked_count = ++s) {
        const size_t first = c->link_count;
        link_state(c, s);
        c->performances[s] = performance_of(c, &c->states[s]);
        c->works[s] = c->performances[s] >= c->plant->demand;
        for (size_t i = first; i < c->link_count; i++)
            c->exits[s] += c->links[i].rate;
        c->pace = fmax(c->pace, 1.1 * c->exits[s]);
    }
    for (size_t s = 0; s < c->state_count; s++)
        c->p[s] = c->kills && !c->works[s] ? 0 : c->next[s];
}

static void start_units(site_chain *c, site_state s, size_t u, double chance)
{
    if (u == c->unit_count) {
        settle(c, AT_THE_START, s, chance);
        return;
    }
    const double unsound = kind_of_unit(c, u)->starts_by_chance ? 0.25 : 0;
    move_unit(c, &s, u, 0);
    start_units(c, s, u + 1, chance * (1 - unsound));
    move_unit(c, &s, u, 1);
    if (unsound > 0)
        start_units(c, s, u + 1, chance * unsound);
}

static void begin(site_chain *c, bool kills)
{
    c->kills = kills;
    memset(c->next, 0, c->state_count * sizeof *c->next);
    start_units(c, (site_state){.shelf = c->plant->stock}, 0, 1);
    arrive(c);
}

/* ---- Maintenance ----------------------------------------------------------------------------- */

/* So many shifts have passed since it last began; more than any duration, if it has not. */
static size_t shifts_since(const site_task *task, size_t shift)
{
    return shift < task->first ? SHIFTS_A_PERIOD : (shift - task->first) % task->every;
}

/* Goes through each task of each unit in turn, from number `step` on. */
static void take_tasks(site_chain *c, site_state s, size_t shift, size_t step, double chance)
{
    const size_t u = step / MOST_TASKS;
    if (u == c->unit_count) {
        settle(c, AT_A_TASK, s, chance);
        return;
    }
    const site_kind *k = kind_of_unit(c, u);
    const site_task *task = &k->tasks[step % MOST_TASKS];
    const size_t since =
        step % MOST_TASKS < k->task_count ? shifts_since(task, shift) : SHIFTS_A_PERIOD;
    const size_t to = task->targets[s.units[u].state];
    double share = since == 0 ? task->shares[s.units[u].state] : 0;
    share *= share < 1 ? c->at.y : 1;
    s.stopped |= (size_t)(since < task->duration) << c->kinds[u];
    if (share < 1)
        take_tasks(c, s, shift, step + 1, chance * (1 - share));
    s.units[u] = (unit_status){to, to == 0 ? c->kinds[u] == c->plant->standby : k->spare[to]};
    if (share > 0)
        take_tasks(c, s, shift, step + 1, chance * share);
}

static void maintain(site_chain *c, size_t shift)
{
    const size_t count = c->state_count;
    memset(c->next, 0, sizeof c->next);
    for (size_t i = 0; i < count; i++) {
        site_state s = c->states[i];
        s.stopped = 0;
        if (c->p[i] > 0)
            take_tasks(c, s, shift, 0, c->p[i]);
    }
    arrive(c);
}

/* ---- Its probabilities ----------------------------------------------------------------------- */

/* One jump at the uniform pace. Gives the greatest change. */
static double jump(site_chain *c)
{
    double change = 0;
    for (size_t s = 0; s < c->state_count; s++)
        c->next[s] = c->p[s] * (1 - c->exits[s] / c->pace);
    for (const site_link *l = c->links; l < c->links + c->link_count; l++)
        c->next[l->to] += c->kills && !c->works[l->to] ? 0 : c->p[l->from] * l->rate / c->pace;
    for (size_t s = 0; s < c->state_count; s++) {
        change = fmax(change, fabs(c->next[s] - c->p[s]));
        c->p[s] = c->next[s];
    }
    return change;
}

static site_answers read_off(const site_chain *c, const double *p)
{
    const size_t copies = c->plant->trains > 0 ? c->plant->trains : 1;
    const double units = (double)(c->plant->kinds[0].count * copies);
    site_answers sum = {0};
    for (size_t s = 0; s < c->state_count; s++) {
        sum.unavailability += c->works[s] ? 0 : p[s];
        sum.performance += p[s] * c->performances[s];
        sum.reliability += p[s];
        for (size_t u = 0; u < c->unit_count && c->kinds[u] == 0; u++)
            sum.first_is_sound +=
                c->states[s].units[u].state == 0 && !is_stopped(c, &c->states[s], u) ? p[s] / units
                                                                                     : 0;
    }
    for (const site_link *l = c->links; l < c->links + c->link_count; l++)
        sum.frequency += c->works[l->from] && !c->works[l->to] ? p[l->from] * l->rate : 0;
    return sum;
}

/* Adds the time in each state to `stays`. */
static void pass_time(site_chain *c, double length)
{
    double weight = exp(-c->pace * length);
    double later = 1;
    memset(c->ends, 0, c->state_count * sizeof *c->ends);
    for (size_t n = 1; (double)n < c->pace * length || weight > 1e-17; n++) {
        later -= weight;
        for (size_t s = 0; s < c->state_count; s++) {
            c->ends[s] += weight * c->p[s];
            c->stays[s] += later * c->p[s] / c->pace;
        }
        weight *= c->pace * length / (double)n;
        (void)jump(c);
    }
    memcpy(c->p, c->ends, c->state_count * sizeof *c->ends);
}

static site_answers at_time(site_chain *c, double time, bool kills)
{
    size_t shift = 0;
    begin(c, kills);
    while (c->plant->maintained && SHIFT * (double)(shift + 1) <= time) {
        pass_time(c, SHIFT);
        maintain(c, ++shift);
    }
    pass_time(c, time - SHIFT * (double)shift);
    return read_off(c, c->p);
}

/* Moves on by the period of this number, or without maintenance by a jump. Gives the integrals. */
static site_answers pass_period(site_chain *c, size_t number)
{
    for (size_t s = 0; s < c->state_count; s++)
        c->stays[s] = c->plant->maintained ? 0 : c->p[s] / c->pace;
    for (size_t i = 1; c->plant->maintained && i <= SHIFTS_A_PERIOD; i++) {
        pass_time(c, SHIFT);
        maintain(c, number * SHIFTS_A_PERIOD + i);
    }
    if (!c->plant->maintained)
        (void)jump(c);
    return read_off(c, c->stays);
}

static site_answers long_run(site_chain *c)
{
    begin(c, false);
    while (!c->plant->maintained && jump(c) > 1e-14)
        continue;
    for (size_t n = 0, calm = 0; c->plant->maintained && calm < 3; n++) {
        const double before = read_off(c, c->stays).performance;
        calm = fabs(pass_period(c, n).performance - before) < 1e-12 ? calm + 1 : 0;
    }
    for (size_t s = 0; c->plant->maintained && s < c->state_count; s++)
        c->p[s] = c->stays[s] / (SHIFT * SHIFTS_A_PERIOD);
    return read_off(c, c->p);
}

/* Once the living keep their proportions, the rest of the life is a geometric series. */
static double mean_life(site_chain *c)
{
    double lived = 0;
    double guess = 0;
    begin(c, true);
    for (size_t n = 0;; n++) {
        const double alive = read_off(c, c->p).reliability;
        const double before = guess;
        if (alive < 1e-100)
            return lived;
        const site_answers period = pass_period(c, n);
        const double lost =
            c->plant->maintained ? alive - read_off(c, c->p).reliability : period.frequency;
        guess = lost > 1e-13 * alive ? lived + period.reliability * alive / lost : (double)INFINITY;
        if (n > (c->plant->maintained ? 5 : 50) &&
            (guess == before || fabs(guess - before) < 1e-12 * fmin(guess, before)))
            return guess;
        lived += period.reliability;
    }
}

site_answers solve_site(const site *plant, site_point at, double time)
{
    site_chain *c = calloc(1, sizeof *c);
    assert_non_null(c);
    c->plant = plant;
    c->at = at;
    c->pace = 1;
    for (size_t kind = 0; kind < plant->kind_count; kind++) {
        const site_kind *k = &plant->kinds[kind];
        for (size_t i = 0; i < k->count * (k->in_train ? plant->trains : 1); i++) {
            c->kinds[c->unit_count] = kind;
            c->copies[c->unit_count++] = i / k->count;
        }
    }
    site_answers found = isfinite(time) ? at_time(c, time, false) : long_run(c);
    if (isfinite(time))
        found.reliability = at_time(c, time, true).reliability;
    else
        found.mttf = mean_life(c);
    free(c);
    return found;
}
