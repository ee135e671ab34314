#include "model/net/events.h"

#include <string.h>

#include "model/net/crisp.h"

/* Parts are handed out first. Each standby then has a turn to stop units, and one to start them. */
enum {
    TURN_OF_PARTS,
    FIRST_STANDBY_TURN
};

typedef struct event_writer {
    const net_draft *d;
    const compiled_system *system;
    event_net *net;
    expression_pool *pool;
    const uint32_t *shelves;
    expr one;
} event_writer;

/* A member, with its part's rates and the arguments of its clocks. */
typedef struct member_law {
    const net_member *member;
    const system_part *part;
    expr *outputs, *arguments;
} member_law;

static fmss_status add_event(const event_writer *w, net_event added, size_t count,
                             const transfer *transfers)
{
    added.transfer_count = count;
    added.transfers = arena_copy(w->d->memory, transfers, count, sizeof *transfers);
    if (added.transfers == NULL || added.name == NULL)
        return OUT_OF_MEMORY(w->d->error);
    TRY(expression_status(w->pool, added.where, w->d->error));
    const interval rate = expression_at(w->pool, added.rate).range;
    if (expression_at(w->pool, added.speed).range.high > 0 && (rate.low != 0 || rate.high != 0))
        APPEND(w->net->events, added, w->d->memory, w->d->error);
    return FMSS_OK;
}

static net_event plain_event(const event_writer *w, event_kind kind, const char *name, place where)
{
    const expr none = expression_constant(w->pool, 0);
    return (net_event){kind,
                       name,
                       where,
                       .rate = w->one,
                       .speed = w->one,
                       .member = NO_MEMBER,
                       .arguments = {none, none},
                       .astray = NO_STOCK,
                       .mishap = none};
}

static expr while_at_work(const event_writer *w, const net_member *m, expr e)
{
    return unless_stopped(w->net, m, e, expression_constant(w->pool, 0));
}

static const part_ties *ties_of(const event_writer *w, const net_member *m)
{
    return w->system->parts.items[m->part].ties;
}

static uint32_t state_in(const event_writer *w, uint32_t stock)
{
    return w->net->stocks.items[stock].state;
}

/* A unit takes a part as it leaves its best state, and goes on lacking one until it comes. */
static transfer move_to(const event_writer *w, const net_member *m, uint32_t from, size_t state)
{
    const part_ties *ties = ties_of(w, m);
    const size_t before = state_in(w, from);
    const bool enters =
        ties == NULL || state == ties->best || before == ties->best ||
        (stock_lacks_part(w->d, from) && ties->stores[state] == ties->stores[before]);
    return (transfer){from, enters ? m->entries[state] : m->first_stock + (uint32_t)state};
}

/* ---- Crews ----------------------------------------------------------------------------------- */

/* The units of the parts within a range that need a crew. */
static fmss_status count_need(const event_writer *w, size_t crew, size_t first, size_t end,
                              expr *out)
{
    LIST(expr) stocks = {0};
    for (uint32_t s = 0; s < w->net->stocks.count; s++) {
        const net_stock own = w->net->stocks.items[s];
        const net_member *m = own.member == NO_MEMBER ? NULL : &w->net->members.items[own.member];
        if (m != NULL && m->part >= first && m->part < end && ties_of(w, m) != NULL &&
            ties_of(w, m)->crews[own.state] == crew && !stock_lacks_part(w->d, s))
            APPEND(stocks, while_at_work(w, m, stock_count(w->net, s)), w->d->memory, w->d->error);
    }
    *out = expression_apply(w->pool, OP_SUM, 0, stocks.count, stocks.items);
    return FMSS_OK;
}

/* The share of its rate at which a unit of a part is repaired. */
static fmss_status crew_share(const event_writer *w, size_t crew, size_t part, expr *out)
{
    const system_crew *own = &w->system->ties.crews.items[crew];
    expression_pool *pool = w->pool;
    expr earlier = 0;
    expr need = 0;
    TRY(count_need(w, crew, 0, own->by_priority ? part : 0, &earlier));
    TRY(own->by_priority ? count_need(w, crew, part, part + 1, &need)
                         : count_need(w, crew, 0, SIZE_MAX, &need));
    expr left = expression_subtract(pool, expression_constant(pool, (double)own->count), earlier);
    left = expression_binary(pool, OP_MAX, left, expression_constant(pool, 0));
    need = expression_binary(pool, OP_MAX, need, w->one);
    *out = expression_binary(pool, OP_MIN, expression_binary(pool, OP_DIVIDE, left, need), w->one);
    return FMSS_OK;
}

/* ---- A member's own moves -------------------------------------------------------------------- */

static fmss_status add_single_moves(const event_writer *w, const member_law *law, net_event each)
{
    const net_member *m = law->member;
    const part_ties *ties = law->part->ties;
    const transition move = m->chain->transitions[each.transition];
    const bool repairs = ties != NULL && ties->repairs[each.transition];
    if (repairs && ties->crews[move.from] != NO_TIE)
        TRY(crew_share(w, ties->crews[move.from], m->part, &each.speed));
    each.speed = while_at_work(w, m, each.speed);
    const transfer plain = move_to(w, m, m->first_stock + move.from, move.to);
    TRY(add_event(w, each, 1, &plain));
    const transfer second = move_to(w, m, m->entries[move.from], move.to);
    if (ties == NULL || second.from == plain.from || repairs)
        return FMSS_OK;
    if (stock_is_idle(w->d, second.from))
        each.rate = expression_binary(w->pool, OP_PRODUCT, each.rate, ties->dormant);
    return add_event(w, each, 1, &second);
}

static fmss_status add_transition(const event_writer *w, const member_law *law, uint32_t k)
{
    const net_member *m = law->member;
    const system_part *part = law->part;
    const part_ties *ties = part->ties;
    const transition move = m->chain->transitions[k];
    const char *name = arena_print(w->d->memory, "%s.%s->%s", part->name,
                                   part->state_names[move.from], part->state_names[move.to]);
    net_event each = plain_event(w, EVENT_OF_ONE, name, part->where);
    each.member = (uint32_t)(m - w->net->members.items);
    each.transition = k;
    if (m->chain->clocks != NULL && m->chain->clocks[k].drawn) {
        each.kind = EVENT_OF_CLOCK;
        each.clock = m->chain->clocks[k].kind;
        memcpy(each.arguments, law->arguments + 2 * (size_t)k, sizeof each.arguments);
        return add_single_moves(w, law, each);
    }
    each.rate = law->outputs[k];
    if (ties != NULL && ties->rates != NULL &&
        expression_at(w->pool, ties->rates[k]).depends & ON_UNITS) {
        TRY(draft_read(w->d, m, ties->rates[k], &each.rate));
        each.where = ties->rate_places[k];
    }
    if (ties == NULL || !ties->has_beta || move.from != ties->best)
        return add_single_moves(w, law, each);

    const transfer all[] = {move_to(w, m, m->first_stock + move.from, move.to),
                            move_to(w, m, m->entries[move.from], move.to)};
    net_event together = each;
    together.kind = EVENT_OF_ALL;
    together.speed = while_at_work(w, m, w->one);
    together.rate = expression_binary(w->pool, OP_PRODUCT, each.rate, ties->beta);
    each.rate = expression_binary(w->pool, OP_PRODUCT, each.rate,
                                  expression_subtract(w->pool, w->one, ties->beta));
    TRY(add_single_moves(w, law, each));
    return add_event(w, together, ties->stands_by ? 2 : 1, all);
}

static fmss_status add_moves(const event_writer *w, net_member *m)
{
    const process *chain = m->chain;
    member_law law = {m, &w->system->parts.items[m->part], NULL, NULL};
    TRY(law_express(&chain->clocked_law, w->net->numbers, w->pool, w->d->memory, &law.outputs,
                    w->d->error));
    if (chain->clocks != NULL)
        TRY(law_express(&chain->clock_arguments, w->net->numbers, w->pool, w->d->memory,
                        &law.arguments, w->d->error));
    m->outputs = law.outputs;
    m->initial = law.outputs + chain->transition_count;
    for (uint32_t k = 0; k < chain->transition_count; k++)
        TRY(add_transition(w, &law, k));
    return FMSS_OK;
}

/* ---- Standby --------------------------------------------------------------------------------- */

/* A standby that watches another takes its turn later, and so sees what that one has started. */
static fmss_status count_watched(const event_writer *w, size_t part, walk *path)
{
    const part_ties *ties = w->system->parts.items[part].ties;
    size_t at = path->nodes.count;
    if (ties == NULL || !ties->stands_by)
        return FMSS_OK;
    TRY(walk_add(path, w->pool, ties->running, w->d->error));
    for (const size_t end = path->nodes.count; at < end; at++) {
        const expression_node node = expression_at(w->pool, path->nodes.items[at]);
        if (node.op == OP_UNIT)
            TRY(count_watched(w, part_of_unit(w->system, node), path));
    }
    return FMSS_OK;
}

static fmss_status standby_turn(const event_writer *w, size_t part, uint32_t *turn)
{
    walk path = {.memory = w->d->memory};
    TRY(count_watched(w, part, &path));
    *turn = FIRST_STANDBY_TURN + 2 * (uint32_t)path.nodes.count;
    return FMSS_OK;
}

static size_t first_mode(const process *chain, size_t best)
{
    size_t k = 0;
    while (chain->transitions[k].from != best)
        k++;
    return chain->transitions[k].to;
}

static fmss_status add_standby(const event_writer *w, const net_member *m)
{
    const system_part *part = &w->system->parts.items[m->part];
    const part_ties *ties = part->ties;
    expression_pool *pool = w->pool;
    const transfer start = {m->entries[ties->best], m->first_stock + (uint32_t)ties->best};
    const expr run = stock_count(w->net, start.to);
    net_event each =
        plain_event(w, EVENT_AT_ONCE, arena_print(w->d->memory, "%s.standby.running", part->name),
                    ties->running_place);
    expr wanted = 0;
    each.member = (uint32_t)(m - w->net->members.items);
    TRY(standby_turn(w, m->part, &each.turn));
    TRY(draft_read(w->d, m, ties->running, &wanted));
    TRY(make_crisp(w->net, each.where, &wanted, w->d->error));
    if (m == w->d->holder)
        wanted = expression_subtract(pool, wanted, w->d->held_runs);
    each.speed = while_at_work(
        w, m, expression_at_least(pool, expression_subtract(pool, run, w->one), wanted));
    TRY(add_event(w, each, 1, &(transfer){start.to, start.from}));
    each.turn++;
    each.speed = while_at_work(
        w, m, expression_subtract(pool, w->one, expression_at_least(pool, run, wanted)));
    each.mishap = ties->start_failure;
    if (expression_at(pool, each.mishap).range.high > 0)
        each.astray = move_to(w, m, start.to, first_mode(m->chain, ties->best)).to;
    return add_event(w, each, 1, &start);
}

/* ---- Stores and common causes ---------------------------------------------------------------- */

/* There is an order for each part that the shelf or a unit lacks. */
static fmss_status add_store(const event_writer *w, size_t store)
{
    const system_store *own = &w->system->ties.stores.items[store];
    const uint32_t shelf = w->shelves[store];
    expression_pool *pool = w->pool;
    const char *name = arena_print(w->d->memory, "stores.%s", own->name);
    net_event each = plain_event(w, EVENT_AT_ONCE, name, w->net->where);
    expr orders = expression_subtract(pool, expression_constant(pool, (double)own->stock),
                                      stock_count(w->net, shelf));
    each.turn = TURN_OF_PARTS;
    each.speed = expression_binary(pool, OP_MIN, stock_count(w->net, shelf), w->one);
    for (uint32_t s = 0; s < w->net->stocks.count; s++) {
        const net_stock stock = w->net->stocks.items[s];
        if (stock.member == NO_MEMBER || !stock_lacks_part(w->d, s) ||
            ties_of(w, &w->net->members.items[stock.member])->stores[stock.state] != store)
            continue;
        const transfer fitted[] = {
            {s, w->net->members.items[stock.member].first_stock + stock.state}, {shelf, NO_STOCK}};
        TRY(add_event(w, each, COUNT_OF(fitted), fitted));
        orders = expression_binary(pool, OP_SUM, orders, stock_count(w->net, s));
    }
    each.kind = EVENT_OF_ONE;
    each.rate = own->arrival;
    each.speed = expression_binary(pool, OP_MAX, orders, expression_constant(pool, 0));
    return add_event(w, each, 1, &(transfer){NO_STOCK, shelf});
}

static fmss_status add_cause(const event_writer *w, const common_cause *cause)
{
    const char *name = arena_print(w->d->memory, "common_causes.%s", cause->name);
    net_event all = plain_event(w, EVENT_OF_ALL, name, cause->where);
    LIST(transfer) moved = {0};
    all.rate = cause->rate;
    for (const cause_move *move = cause->moves.items;
         move < cause->moves.items + cause->moves.count; move++) {
        const member_run members = draft_members(w->d, move->part);
        for (size_t i = 0; i < members.count && move->from != move->to; i++) {
            const net_member *m = draft_member(w->d, members.first + i);
            for (uint32_t s = m->first_stock; s < m->first_stock + m->stock_count; s++)
                if (state_in(w, s) == move->from)
                    APPEND(moved, move_to(w, m, s, move->to), w->d->memory, w->d->error);
        }
    }
    return moved.count == 0 ? FMSS_OK : add_event(w, all, moved.count, moved.items);
}

fmss_status net_add_events(const net_draft *d, const uint32_t *shelves, event_net *net)
{
    const system_ties *ties = &d->system->ties;
    const event_writer w = {d,         d->system, net,
                            net->pool, shelves,   expression_constant(net->pool, 1)};
    for (net_member *m = net->members.items; m < net->members.items + net->members.count; m++) {
        TRY(add_moves(&w, m));
        TRY(ties_of(&w, m) != NULL && ties_of(&w, m)->stands_by ? add_standby(&w, m) : FMSS_OK);
    }
    for (size_t store = 0; store < ties->stores.count; store++)
        TRY(shelves[store] != NO_STOCK ? add_store(&w, store) : FMSS_OK);
    for (size_t cause = 0; cause < ties->causes.count; cause++)
        TRY(add_cause(&w, &ties->causes.items[cause]));
    return FMSS_OK;
}
