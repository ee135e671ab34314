#include "markov/marking/successors.h"

#include <string.h>

#include "markov/marking/rate_check.h"

#define NO_MOVE UINT32_MAX

typedef struct timed_event {
    const net_event *event;
    uint64_t *change;      /* EVENT_OF_ONE: what it adds to a marking. */
    const uint64_t *scope; /* Of the immediate events that may follow. */
} timed_event;

/* The markings in hand in which an event can happen. */
typedef struct enabled_event {
    size_t count;
    uint32_t lanes[LANE_COUNT], units[LANE_COUNT], moves[LANE_COUNT];
} enabled_event;

/* ---- Moves ----------------------------------------------------------------------------------- */

static fmss_status move_at_rate(successor_finder *f, expr rate, uint32_t *move)
{
    const event_net *net = f->layout->net;
    *move = NO_MOVE;
    TRY(expression_status(net->pool, net->where, f->error));
    if (expression_at(net->pool, rate).range.high <= 0)
        return FMSS_OK;
    if ((*move = key_set_intern(&f->moves, &(uint64_t){rate})) == NO_KEY)
        return OUT_OF_MEMORY(f->error);
    if (*move == f->rates.count)
        APPEND(f->rates, rate, f->memory, f->error);
    return FMSS_OK;
}

static fmss_status judge_rate(void *context, size_t which, expr pair, const uint64_t *marking,
                              uint32_t *move)
{
    successor_finder *f = context;
    expression_pool *pool = f->layout->net->pool;
    const net_event *event = f->events.items[which].event;
    const expr *factors = expression_at(pool, pair).arguments;
    *move = NO_MOVE;
    if (expression_at(pool, factors[1]).range.high <= 0)
        return FMSS_OK;
    if (factors[0] != event->rate)
        TRY(check_marked_rate(f->layout, event, factors[0], marking, f->error));
    return move_at_rate(f, expression_binary(pool, OP_PRODUCT, factors[0], factors[1]), move);
}

/* The share of a move that goes on by some chance. */
static fmss_status branch_move(successor_finder *f, uint32_t move, expr chance, uint32_t *out)
{
    const uint32_t number =
        key_set_intern(&f->branches, &(uint64_t){(uint64_t)move << 32 | chance});
    if (number == NO_KEY)
        return OUT_OF_MEMORY(f->error);
    if (number == f->branch_moves.count) {
        expression_pool *pool = f->layout->net->pool;
        TRY(move_at_rate(f, expression_binary(pool, OP_PRODUCT, f->rates.items[move], chance),
                         out));
        APPEND(f->branch_moves, *out, f->memory, f->error);
    }
    *out = f->branch_moves.items[number];
    return FMSS_OK;
}

fmss_status successors_open(successor_finder *f)
{
    const event_net *net = f->layout->net;
    LIST(expr) pairs = {0};
    for (const net_event *e = net->events.items; e < net->events.items + net->events.count; e++) {
        timed_event own = {.event = e};
        if (e->kind == EVENT_AT_ONCE)
            continue;
        ALLOCATE(own.change, f->layout->width, f->memory, f->error);
        for (size_t k = 0; e->kind == EVENT_OF_ONE && k < e->transfer_count; k++)
            move_tokens(f->layout, e->transfers[k], 1, own.change);
        TRY(settler_scope(f->immediate, e, &own.scope));
        APPEND(f->events, own, f->memory, f->error);
        APPEND(pairs, expression_binary(net->pool, OP_LIST, e->rate, e->speed), f->memory,
               f->error);
    }
    TRY(expression_status(net->pool, net->where, f->error));
    ALLOCATE(f->sources, (LANE_COUNT + 1) * f->layout->width, f->memory, f->error);
    f->moves = f->branches = (key_set){1, f->memory, .count = 0};
    f->reader = (formula_reader){f->layout, judge_rate, f, f->memory, f->error, .count = 0};
    return formulas_open(&f->reader, pairs.count, pairs.items);
}

/* ---- Markings -------------------------------------------------------------------------------- */

void successors_turn_to(successor_finder *f, size_t count, const uint64_t *markings)
{
    memcpy(f->sources, markings, count * f->layout->width * sizeof *markings);
    formulas_turn_to(&f->reader, count, f->sources);
}

/* Those that an event of all takes. */
static uint32_t tokens_struck(const packing *layout, transfer way, const uint64_t *marking)
{
    const uint32_t stop = stop_of_stock(layout->net, way.from);
    const bool is_stopped = stop != NO_STOCK && tokens_in(layout, stop, marking) > 0;
    return is_stopped || way.from == way.to ? 0 : tokens_in(layout, way.from, marking);
}

static bool moves_some(const packing *layout, const net_event *event, const uint64_t *marking)
{
    for (size_t k = 0; k < event->transfer_count; k++)
        if (tokens_struck(layout, event->transfers[k], marking) > 0)
            return true;
    return false;
}

static void find_tokens(const successor_finder *f, const net_event *event, enabled_event *out)
{
    const size_t width = f->layout->width;
    const bool for_each = event->kind == EVENT_OF_ONE && event->transfers[0].from != NO_STOCK;
    const bit_field source = f->layout->fields[for_each ? event->transfers[0].from : 0];
    size_t count = 0;
    for (uint32_t lane = 0; lane < f->reader.count; lane++) {
        const uint64_t *marking = f->sources + lane * width;
        const uint32_t units =
            for_each ? (uint32_t)field_value(source, marking)
                     : event->kind == EVENT_OF_ONE || moves_some(f->layout, event, marking);
        out->lanes[count] = lane;
        out->units[count] = units;
        count += units > 0;
    }
    out->count = count;
}

static bool make_room(successor_finder *f, size_t count)
{
    return LIST_RESERVE(f->found, count, f->memory) &&
           LIST_RESERVE(f->markings, count * f->layout->width, f->memory);
}

/* For an event of one that nothing follows. The lists have room. */
KERNEL void add_plain(successor_finder *f, size_t width, const uint64_t *change,
                      const enabled_event *open)
{
    successor *found = f->found.items + f->found.count;
    uint64_t *marking = f->markings.items + f->markings.count;
    size_t count = 0;
    for (size_t i = 0; i < open->count; i++) {
        found[count] = (successor){open->lanes[i], {open->moves[i], open->units[i]}};
        for (size_t w = 0; w < width; w++)
            marking[count * width + w] = f->sources[open->lanes[i] * width + w] + change[w];
        count += open->moves[i] != NO_MOVE;
    }
    f->found.count += count;
    f->markings.count += count * width;
}

static fmss_status add_one(successor_finder *f, successor next, const uint64_t *marking)
{
    if (next.how.move == NO_MOVE)
        return FMSS_OK;
    if (!make_room(f, 1))
        return OUT_OF_MEMORY(f->error);
    f->found.items[f->found.count++] = next;
    for (size_t w = 0; w < f->layout->width; w++)
        f->markings.items[f->markings.count++] = marking[w];
    return FMSS_OK;
}

static fmss_status add_settled(successor_finder *f, const timed_event *own, successor next)
{
    const net_event *event = own->event;
    const size_t width = f->layout->width;
    const uint64_t *before = f->sources + next.from * width;
    uint64_t *after = f->sources + LANE_COUNT * width;
    settled_markings rest;
    for (size_t w = 0; w < width; w++)
        after[w] = before[w] + own->change[w];
    for (size_t k = 0; event->kind == EVENT_OF_ALL && k < event->transfer_count; k++)
        move_tokens(f->layout, event->transfers[k],
                    tokens_struck(f->layout, event->transfers[k], before), after);
    if (own->scope == NULL)
        return add_one(f, next, after);
    TRY(settle_within(f->immediate, own->scope, after, &rest));
    const uint32_t move = next.how.move;
    for (size_t i = 0; i < rest.count; i++) {
        TRY(branch_move(f, move, rest.chances[i], &next.how.move));
        TRY(add_one(f, next, rest.markings + i * width));
    }
    return FMSS_OK;
}

fmss_status successors_add(successor_finder *f, size_t which)
{
    const timed_event *own = &f->events.items[which];
    const size_t width = f->layout->width;
    const size_t first = f->markings.count;
    enabled_event open;
    find_tokens(f, own->event, &open);
    TRY(formulas_read(&f->reader, which, open.count, open.lanes, open.moves));
    if (!make_room(f, LANE_COUNT))
        return OUT_OF_MEMORY(f->error);
    if (own->event->kind == EVENT_OF_ALL || own->scope != NULL) {
        for (size_t i = 0; i < open.count; i++)
            if (open.moves[i] != NO_MOVE)
                TRY(add_settled(f, own,
                                (successor){open.lanes[i], {open.moves[i], open.units[i]}}));
    } else if (width == 1) {
        add_plain(f, 1, own->change, &open);
    } else {
        add_plain(f, width, own->change, &open);
    }
    for (size_t at = first; f->layout->net->symmetries.count > 0 && at < f->markings.count;
         at += width)
        sort_trains(f->layout, f->markings.items + at);
    return FMSS_OK;
}
