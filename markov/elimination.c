#include "markov/elimination.h"

#include <limits.h>

#include "base/count.h"

enum {
    STATES_A_POLL = 16,
    NO_TURN = INT32_MAX
};

/* In a row, where no link has been yet. */
static const wide UNFILLED = {0, INT_MIN};

/* ---- The order: breadth first, reversed, and the hubs last ----------------------------------- */

static fmss_status index_transitions(elimination *e, fmss_error *error)
{
    const generator *q = e->q;
    ALLOCATE(e->first, q->state_count + 2 + 2 * q->transition_count, e->memory, error);
    e->touching = e->first + q->state_count + 2;
    for (size_t k = 0; k < q->transition_count; k++) {
        e->first[q->transitions[k].from + 2]++;
        e->first[q->transitions[k].to + 2]++;
    }
    for (size_t s = 0; s < q->state_count; s++)
        e->first[s + 2] += e->first[s + 1];
    for (uint32_t k = 0; k < q->transition_count; k++) {
        e->touching[e->first[q->transitions[k].from + 1]++] = k;
        e->touching[e->first[q->transitions[k].to + 1]++] = k;
    }
    return FMSS_OK;
}

static uint32_t neighbour(const elimination *e, uint32_t state, size_t at)
{
    const transition move = e->q->transitions[e->touching[at]];
    return move.from == state ? move.to : move.from;
}

/* Gives a state that has no turn the last of those that are `left`. */
static void give_turn(const elimination *e, uint32_t state, uint32_t *left)
{
    if (e->turn[state] == NO_TURN) {
        e->turn[state] = --*left;
        e->order[*left] = state;
    }
}

static void order_states(const elimination *e)
{
    const uint32_t n = (uint32_t)e->q->state_count;
    const double hub_degree = 16 + 2 * sqrt(n);
    uint32_t left = n;
    for (uint32_t s = 0; s < n; s++) {
        e->turn[s] = NO_TURN;
        if (e->first[s + 1] - e->first[s] > hub_degree)
            give_turn(e, s, &left);
    }
    for (uint32_t start = 0, unseen = left; start < n; start++)
        for (give_turn(e, start, &left); unseen > left; unseen--) {
            const uint32_t state = e->order[unseen - 1];
            for (size_t at = e->first[state]; at < e->first[state + 1]; at++)
                give_turn(e, neighbour(e, state, at), &left);
        }
}

/* A state can have links with those from its earliest neighbour on. */
static void estimate_cost(elimination *e)
{
    uint32_t *joining = e->filled;
    for (uint32_t s = 0; s < e->q->state_count; s++) {
        size_t earliest = e->turn[s];
        for (size_t at = e->first[s]; at < e->first[s + 1]; at++)
            earliest = lesser_size(earliest, e->turn[neighbour(e, s, at)]);
        joining[earliest]++;
    }
    double front = 0;
    for (size_t turn = 0; turn < e->q->state_count; turn++) {
        front += (double)joining[turn] - 1;
        e->size += 2 * front;
        e->work += front * front;
    }
}

fmss_status elimination_open(const generator *q, arena *memory, elimination *out, fmss_error *error)
{
    *out = (elimination){.q = q, .memory = memory};
    TRY(index_transitions(out, error));
    ALLOCATE(out->order, 3 * q->state_count, memory, error);
    out->turn = out->order + q->state_count;
    out->filled = out->turn + q->state_count;
    order_states(out);
    estimate_cost(out);
    return FMSS_OK;
}

/* ---- The factors, row by row ----------------------------------------------------------------- */

typedef struct open_row {
    const elimination *e;
    uint32_t turn, earliest;
    size_t later_count; /* Of the turns in `filled`. */
} open_row;

/* The row's fractions may stray from their range, which spares most sums a look at it. */
static inline void add_to_row(open_row *r, uint32_t to, double fraction, int scale)
{
    wide *sum = &r->e->row[to];
    if (sum->scale == scale) {
        sum->fraction += fraction;
    } else if (sum->scale != UNFILLED.scale) {
        *sum = wide_add(wide_scaled(sum->fraction, sum->scale), wide_scaled(fraction, scale));
    } else {
        *sum = (wide){fraction, scale};
        r->earliest = to < r->earliest ? to : r->earliest;
        if (to > r->turn)
            r->e->filled[r->later_count++] = to;
    }
}

static wide take_from_row(const elimination *e, uint32_t to)
{
    const wide sum = e->row[to];
    e->row[to] = UNFILLED;
    return wide_scaled(sum.fraction, sum.scale);
}

/* Sends the row's links to earlier states on, and adds to `killing` what they lose on the way. */
static reduced_link *send_on(open_row *r, reduced_link *next, wide *killing)
{
    for (uint32_t by = r->earliest; by < r->turn; by++) {
        if (wide_is_zero(r->e->row[by]))
            continue;
        const wide rate = take_from_row(r->e, by);
        const reduced_state *passed = &r->e->states[by];
        *next++ = (reduced_link){rate.fraction, rate.scale, by};
        *killing = wide_add(*killing, wide_multiply(rate, passed->killed));
        for (const reduced_link *on = passed->later; on < passed->end; on++)
            add_to_row(r, on->turn, rate.fraction * on->fraction, rate.scale + on->scale);
    }
    r->e->row[r->turn] = UNFILLED;
    return next;
}

/* Returns the end of its links, which begin at `links`. */
static reduced_link *reduce(const elimination *e, uint32_t turn, double shift, reduced_link *links)
{
    const generator *q = e->q;
    const uint32_t state = e->order[turn];
    open_row r = {e, turn, turn, 0};
    for (size_t at = e->first[state]; at < e->first[state + 1]; at++) {
        const transition move = q->transitions[e->touching[at]];
        const wide rate = wide_from(move.from == state ? q->rates[e->touching[at]] : 0);
        if (!wide_is_zero(rate))
            add_to_row(&r, e->turn[move.to], rate.fraction, rate.scale);
    }
    wide killing = wide_from(shift + (q->killing != NULL ? q->killing[state] : 0));
    reduced_link *later = send_on(&r, links, &killing);
    wide exit = killing;
    for (size_t i = 0; i < r.later_count; i++) {
        const wide rate = take_from_row(e, e->filled[i]);
        later[i] = (reduced_link){rate.fraction, rate.scale, e->filled[i]};
        exit = wide_add(exit, rate);
    }
    for (size_t i = 0; i < r.later_count; i++) {
        const wide chance = wide_divide(link_value(&later[i]), exit);
        later[i] = (reduced_link){chance.fraction, chance.scale, later[i].turn};
    }
    e->states[turn] =
        (reduced_state){links, later, later + r.later_count, exit,
                        wide_is_zero(exit) ? wide_from(1) : wide_divide(killing, exit)};
    return later + r.later_count;
}

fmss_status elimination_factor(elimination *e, double shift, fmss_error *error)
{
    const size_t n = e->q->state_count;
    if (e->links == NULL) {
        ALLOCATE(e->states, n, e->memory, error);
        ALLOCATE(e->row, n, e->memory, error);
        ALLOCATE(e->x, n, e->memory, error);
        ALLOCATE(e->links, (size_t)e->size, e->memory, error);
    }
    for (size_t turn = 0; turn < n; turn++)
        e->row[turn] = UNFILLED;
    reduced_link *next = e->links;
    for (uint32_t turn = 0; turn < n; turn++) {
        /* With a shift, this is one small step of many. */
        if ((turn + 1) % STATES_A_POLL == 0)
            TRY(monitor_advance(e->q->watch, shift > 0 ? 0 : turn / (double)n, error));
        next = reduce(e, turn, shift, next);
    }
    return FMSS_OK;
}

/* ---- Solves ---------------------------------------------------------------------------------- */

static void spread(const reduced_link *link, const reduced_link *end, double amount, double *x)
{
    for (; link < end; link++)
        x[link->turn] += amount * wide_value(link_value(link));
}

static double gather(const reduced_link *link, const reduced_link *end, const double *x)
{
    double sum = 0;
    for (; link < end; link++)
        sum += x[link->turn] * wide_value(link_value(link));
    return sum;
}

void elimination_sojourns(const elimination *e, double *vector)
{
    const size_t n = e->q->state_count;
    for (size_t turn = 0; turn < n; turn++)
        e->x[turn] = vector[e->order[turn]];
    for (size_t turn = 0; turn < n; turn++)
        spread(e->states[turn].later, e->states[turn].end, e->x[turn], e->x);
    for (size_t turn = n; turn-- > 0;) {
        const reduced_state *state = &e->states[turn];
        vector[e->order[turn]] = e->x[turn] / wide_value(state->exit);
        spread(state->earlier, state->later, vector[e->order[turn]], e->x);
    }
}

void elimination_rewards(const elimination *e, double *vector)
{
    const size_t n = e->q->state_count;
    for (size_t turn = 0; turn < n; turn++) {
        const reduced_state *state = &e->states[turn];
        e->x[turn] = (vector[e->order[turn]] + gather(state->earlier, state->later, e->x)) /
                     wide_value(state->exit);
    }
    for (size_t turn = n; turn-- > 0;)
        vector[e->order[turn]] = e->x[turn] +=
            gather(e->states[turn].later, e->states[turn].end, e->x);
}
