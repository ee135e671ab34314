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
    size_t shelf;
} site_state;

typedef struct site_link {
    size_t from, to;
    double rate;
} site_link;

enum {
    CODES = 4 * 6 * 6 * 6 * 6 * 6,
    MOST_LINKS = 1 << 19,
    AT_THE_START = CODES
};

typedef struct site_chain {
    const site *plant;
    double x;
    size_t unit_count, kinds[MOST_SITE_UNITS], copies[MOST_SITE_UNITS];
    size_t numbers[CODES]; /* Of each state that was met, plus one. */
    site_state states[CODES];
    site_link links[MOST_LINKS];
    size_t state_count, link_count;
    double start[CODES], p[CODES], next[CODES], exits[CODES];
    bool works[CODES];
} site_chain;

static const site_kind *kind_of_unit(const site_chain *c, size_t u)
{
    return &c->plant->kinds[c->kinds[u]];
}

/* Those of a kind that unit `u` sees: in its own train, if both are in one. */
static size_t count_seen(const site_chain *c, const site_state *s, size_t u, size_t kind,
                         bool running)
{
    size_t count = 0;
    for (size_t v = 0; v < c->unit_count; v++)
        count += c->kinds[v] == kind &&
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
    if (c->kinds[u] != plant->standby)
        return SETTLED;
    const size_t run = count_seen(c, s, u, plant->standby, true);
    const size_t wanted = plant->running + (count_seen(c, s, u, plant->backs_up, false) > 0);
    return s->units[u].waits ? (run < wanted ? START : SETTLED) : (run > wanted ? STOP : SETTLED);
}

static void link_to(site_chain *c, size_t from, const site_state *s, double rate)
{
    size_t code = s->shelf;
    for (size_t u = 0; u < c->unit_count; u++)
        code = 6 * code + 2 * s->units[u].state + s->units[u].waits;
    assert_true(code < CODES && c->link_count < MOST_LINKS);
    if (c->numbers[code] == 0) {
        c->states[c->state_count] = *s;
        c->numbers[code] = ++c->state_count;
    }
    if (from == AT_THE_START)
        c->start[c->numbers[code] - 1] += rate;
    else if (from != c->numbers[code] - 1)
        c->links[c->link_count++] = (site_link){from, c->numbers[code] - 1, rate};
}

static void settle(site_chain *c, size_t from, site_state s, double rate)
{
    const double fails = from == AT_THE_START ? 0 : c->plant->start_failure * c->x;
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
        const bool needs = kind_of_unit(c, v)->crew[s->units[v].state] && !s->units[v].waits;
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
        return k->rates[from][to] * (to == 0 && k->repair_by_x ? c->x : 1);
    return k->rates[0][to] * (k->failure_by_x ? c->x : 1) *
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
        for (size_t to = 0; to < k->state_count; to++)
            link_unit(c, from, u, to);
        orders += supplied.units[u].state > 0 && supplied.units[u].waits;
        if (k->struck && flooded.units[u].state == 0)
            move_unit(c, &flooded, u, k->performance[1] == 0 ? 1 : 2);
    }
    settle(c, from, flooded, c->plant->cause_rate);
    settle(c, from, supplied, (double)orders * c->x / c->plant->lead_time);
}

static double performance_of(const site_chain *c, const site_state *s)
{
    const site *plant = c->plant;
    double sums[MOST_KINDS][2] = {{0}};
    double rest = 0;
    bool has_rest = false;
    for (size_t u = 0; u < c->unit_count; u++) {
        const unit_status own = s->units[u];
        const double value =
            own.state == 0 && own.waits ? 0 : kind_of_unit(c, u)->performance[own.state];
        sums[c->kinds[u]][c->copies[u]] += value;
        if (c->kinds[u] > 0 && !kind_of_unit(c, u)->in_train) {
            rest = plant->sums ? rest + value : fmax(rest, value);
            has_rest = true;
        }
    }
    const size_t other = plant->kind_count > 1 && plant->kinds[1].in_train;
    const double first = fmin(sums[0][0], sums[other][0]) + fmin(sums[0][1], sums[other][1]);
    return has_rest ? fmin(first, rest) : first;
}

static void explore(site_chain *c)
{
    site_state first = {.shelf = c->plant->stock};
    for (size_t kind = 0; kind < c->plant->kind_count; kind++) {
        const site_kind *k = &c->plant->kinds[kind];
        for (size_t i = 0; i < k->count * (k->in_train ? c->plant->trains : 1); i++) {
            c->kinds[c->unit_count] = kind;
            c->copies[c->unit_count] = i / k->count;
            move_unit(c, &first, c->unit_count++, 0);
        }
    }
    settle(c, AT_THE_START, first, 1);
    for (size_t s = 0; s < c->state_count; s++) {
        link_state(c, s);
        c->works[s] = performance_of(c, &c->states[s]) >= c->plant->demand;
    }
    for (size_t i = 0; i < c->link_count; i++)
        c->exits[c->links[i].from] += c->links[i].rate;
}

/* ---- Its probabilities ----------------------------------------------------------------------- */

/* One jump at the uniform pace. Gives the greatest change. */
static double jump(site_chain *c, double pace, bool kills)
{
    double change = 0;
    for (size_t s = 0; s < c->state_count; s++)
        c->next[s] = c->p[s] * (1 - c->exits[s] / pace);
    for (const site_link *l = c->links; l < c->links + c->link_count; l++)
        c->next[l->to] += kills && !c->works[l->to] ? 0 : c->p[l->from] * l->rate / pace;
    for (size_t s = 0; s < c->state_count; s++) {
        change = fmax(change, fabs(c->next[s] - c->p[s]));
        c->p[s] = c->next[s];
    }
    return change;
}

static double begin(site_chain *c, bool kills)
{
    double pace = 1;
    for (size_t s = 0; s < c->state_count; s++) {
        pace = fmax(pace, 1.1 * c->exits[s]);
        c->p[s] = kills && !c->works[s] ? 0 : c->start[s];
    }
    return pace;
}

static site_answers read_off(const site_chain *c)
{
    site_answers sum = {0};
    for (size_t s = 0; s < c->state_count; s++) {
        const double units = (double)(c->plant->kinds[0].count * (c->plant->trains > 0 ? 2 : 1));
        sum.unavailability += c->works[s] ? 0 : c->p[s];
        sum.performance += c->p[s] * performance_of(c, &c->states[s]);
        sum.reliability += c->p[s];
        for (size_t u = 0; u < c->unit_count && c->kinds[u] == 0; u++)
            sum.first_is_sound += c->states[s].units[u].state == 0 ? c->p[s] / units : 0;
    }
    for (const site_link *l = c->links; l < c->links + c->link_count; l++)
        sum.frequency += c->works[l->from] && !c->works[l->to] ? c->p[l->from] * l->rate : 0;
    return sum;
}

static site_answers at_time(site_chain *c, double time, bool kills)
{
    const double pace = begin(c, kills);
    double *sums = calloc(c->state_count + 1, sizeof *sums);
    double weight = exp(-pace * time);
    assert_non_null(sums);
    for (size_t n = 1; (double)n < pace * time || weight > 1e-17; n++) {
        for (size_t s = 0; s < c->state_count; s++)
            sums[s] += weight * c->p[s];
        weight *= pace * time / (double)n;
        (void)jump(c, pace, kills);
    }
    memcpy(c->p, sums, c->state_count * sizeof *sums);
    free(sums);
    return read_off(c);
}

/* Once the living keep their proportions, the rest of the life is a geometric series. */
static double mean_life(site_chain *c)
{
    const double pace = begin(c, true);
    double lived = 0;
    double guess = 0;
    for (size_t n = 0;; n++) {
        const site_answers now = read_off(c);
        const double before = guess;
        if (now.reliability == 0)
            return lived;
        guess = lived + now.reliability * now.reliability / now.frequency;
        if (n > 50 && !(fabs(guess - before) > 1e-13 * guess))
            return guess;
        lived += now.reliability / pace;
        (void)jump(c, pace, true);
    }
}

site_answers solve_site(const site *plant, double x, double time)
{
    site_chain *c = calloc(1, sizeof *c);
    site_answers found;
    assert_non_null(c);
    c->plant = plant;
    c->x = x;
    explore(c);
    if (isfinite(time)) {
        found = at_time(c, time, false);
        found.reliability = at_time(c, time, true).reliability;
    } else {
        for (const double pace = begin(c, false); jump(c, pace, false) > 1e-14;)
            continue;
        found = read_off(c);
        found.mttf = mean_life(c);
    }
    free(c);
    return found;
}
