#include "model/net/draft.h"

#include <string.h>

#include "model/net/crisp.h"

/* While it is worked out whether that unit runs, it is taken to. */
static fmss_status find_holder(net_draft *d)
{
    const unit_hold held = d->system->ties.held;
    const member_run members = draft_members(d, held.part);
    const part_ties *ties = d->system->parts.items[held.part].ties;
    const bool stands_by = ties != NULL && ties->stands_by && held.state == ties->best;
    expression_pool *pool = d->net->pool;
    expr wanted = 0;
    if (members.count == 0)
        return FMSS_OK;
    d->holder = draft_member(d, members.first + members.count - 1);
    d->held_runs = expression_constant(pool, stands_by);
    if (!stands_by)
        return FMSS_OK;
    TRY(draft_read(d, d->holder, ties->running, &wanted));
    TRY(make_crisp(d->net, ties->running_place, &wanted, d->error));
    d->held_runs = expression_subtract(
        pool, d->held_runs, expression_at_least(pool, expression_constant(pool, 0), wanted));
    return FMSS_OK;
}

fmss_status draft_open(const compiled_system *system, const event_net *net, arena *memory,
                       net_draft *out, fmss_error *error)
{
    *out = (net_draft){system, net, NULL, memory, error, NULL, 0};
    ALLOCATE(out->by_part, net->members.count, memory, error);
    for (size_t m = 0; m < net->members.count; m++)
        out->by_part[m] = (keyed){(double)net->members.items[m].part, m};
    TRY(sort_keyed(net->members.count, &out->by_part, memory, error));
    return system->ties.held.any ? find_holder(out) : FMSS_OK;
}

member_run draft_members(const net_draft *d, size_t part)
{
    const size_t count = d->net->members.count;
    const size_t first = count_up_to(count, d->by_part, (double)part - 1);
    return (member_run){first, count_up_to(count, d->by_part, (double)part) - first};
}

static bool is_second(const net_draft *d, uint32_t stock, bool of_best)
{
    const net_stock *own = &d->net->stocks.items[stock];
    const net_member *member = &d->net->members.items[own->member];
    return stock != member->first_stock + own->state &&
           (own->state == d->system->parts.items[member->part].ties->best) == of_best;
}

bool stock_is_idle(const net_draft *d, uint32_t stock)
{
    return is_second(d, stock, true);
}

bool stock_lacks_part(const net_draft *d, uint32_t stock)
{
    return is_second(d, stock, false);
}

expr stock_count(const event_net *net, uint32_t stock)
{
    return expression_given(net->pool, FIRST_STOCK + stock,
                            (interval){0, net->stocks.items[stock].most});
}

expr unless_stopped(const event_net *net, const net_member *member, expr working, expr stopped)
{
    if (member->stop == NO_STOCK)
        return working;
    const expr choice[] = {stock_count(net, member->stop), stopped, working};
    return expression_apply(net->pool, OP_IF, 0, COUNT_OF(choice), choice);
}

/* ---- Reading units --------------------------------------------------------------------------- */

typedef struct unit_reader {
    const net_draft *d;
    expression_pool *pool;
    const net_member *reader;
    size_t reader_copy;
    walk path;
    LIST(expr) terms;
    bool out_of_memory;
} unit_reader;

static void add_term(unit_reader *r, expr term)
{
    r->out_of_memory = r->out_of_memory || !LIST_RESERVE(r->terms, 1, r->path.memory);
    if (!r->out_of_memory)
        r->terms.items[r->terms.count++] = term;
}

/* Which copy of a train the reader is in, within the train around that; or NO_TIE. */
static size_t own_copy(const unit_reader *r, size_t train)
{
    const compiled_system *system = r->d->system;
    size_t left = r->reader_copy;
    for (size_t t = r->reader == NULL ? NO_TIE : part_train(&system->parts.items[r->reader->part]);
         t != NO_TIE; t = system->ties.trains.items[t].within) {
        if (t == train)
            return left % system->ties.trains.items[t].count;
        left /= system->ties.trains.items[t].count;
    }
    return NO_TIE;
}

/* Turns the copies of each train round, so that the first becomes the reader's own. `*beside` says
 * whether that one is then in the reader's copy of every train that they share. */
static size_t seen_copy(const unit_reader *r, size_t part, size_t copy, bool *beside)
{
    const compiled_system *system = r->d->system;
    size_t seen = 0;
    size_t stride = 1;
    *beside = true;
    for (size_t t = part_train(&system->parts.items[part]); t != NO_TIE;
         t = system->ties.trains.items[t].within) {
        const size_t count = system->ties.trains.items[t].count;
        const size_t own = own_copy(r, t);
        *beside = *beside && (own == NO_TIE || copy / stride % count == 0);
        seen += (copy / stride + (own == NO_TIE ? 0 : own)) % count * stride;
        stride *= count;
    }
    return seen;
}

static expr units_in_stock(const event_net *net, const net_member *m, uint32_t stock)
{
    return unless_stopped(net, m, stock_count(net, stock),
                          expression_constant(net->pool, stock == m->stop ? m->count : 0));
}

static expr read_census(unit_reader *r, census_reading wanted, member_run members)
{
    r->terms.count = 0;
    for (size_t copy = 0; copy < members.count; copy++) {
        bool beside = true;
        const net_member *m =
            draft_member(r->d, members.first + seen_copy(r, wanted.part, copy, &beside));
        for (uint32_t s = m->first_stock; beside && s < m->first_stock + m->stock_count; s++)
            if (r->d->net->stocks.items[s].state == wanted.state)
                add_term(r, units_in_stock(r->d->net, m, s));
        if (beside && m == r->d->holder && r->d->system->ties.held.state == wanted.state)
            add_term(r, expression_constant(r->pool, 1));
    }
    return expression_apply(r->pool, OP_SUM, 0, r->terms.count, r->terms.items);
}

/* With any that is held. */
static size_t units_of(const unit_reader *r, const net_member *m)
{
    return m->count + (m == r->d->holder);
}

/* NULL for any node but a unit of the net. */
static const net_member *member_of(const unit_reader *r, expression_node node)
{
    if (node.op != OP_UNIT || part_of_unit(r->d->system, node) != node.index)
        return NULL;
    const member_run members = draft_members(r->d, node.index);
    bool beside = true;
    if (members.count == 0)
        return NULL;
    const size_t copy = node.copy / units_of(r, draft_member(r->d, members.first));
    return draft_member(r->d, members.first + seen_copy(r, node.index, copy, &beside));
}

static expr value_in(const unit_reader *r, expression_node unit, const net_member *m,
                     uint32_t stock)
{
    const size_t first = unit.count - m->chain->state_count;
    return walk_image(
        &r->path,
        unit.arguments[stock_is_idle(r->d, stock) ? 0
                                                  : first + r->d->net->stocks.items[stock].state]);
}

static expr sum_of_stocks(const unit_reader *r, uint32_t first, uint32_t count)
{
    if (count == 1)
        return stock_count(r->d->net, first);
    const expr lower = sum_of_stocks(r, first, count / 2);
    return expression_binary(r->pool, OP_SUM, lower,
                             sum_of_stocks(r, first + count / 2, count - count / 2));
}

/* The units of a member are taken to stand in the order of its stocks. This one is in one of
 * `count` stocks from `first` on, and comes after `ahead` of their units. */
static expr read_among(const unit_reader *r, expression_node unit, const net_member *m,
                       uint32_t first, uint32_t count, expr ahead)
{
    if (count == 1)
        return value_in(r, unit, m, first);
    const expr beyond = expression_subtract(r->pool, ahead, sum_of_stocks(r, first, count / 2));
    expr choice[3] = {expression_unary(r->pool, OP_STEP, beyond)};
    choice[1] = read_among(r, unit, m, first + count / 2, count - count / 2, beyond);
    choice[2] = read_among(r, unit, m, first, count / 2, ahead);
    return expression_apply(r->pool, OP_IF, 0, COUNT_OF(choice), choice);
}

static expr read_unit(const unit_reader *r, expression_node unit, const net_member *m)
{
    const expr ahead = expression_constant(r->pool, (double)(unit.copy % units_of(r, m)));
    const expr working = read_among(r, unit, m, m->first_stock, m->stock_count, ahead);
    return m->stop == NO_STOCK
               ? working
               : unless_stopped(r->d->net, m, working, value_in(r, unit, m, m->stop));
}

static expr read_held(const unit_reader *r, expression_node unit, const net_member *m)
{
    const uint32_t state = (uint32_t)r->d->system->ties.held.state;
    const part_ties *ties = r->d->system->parts.items[m->part].ties;
    const expr choice[] = {r->d->held_runs, value_in(r, unit, m, m->first_stock + state),
                           walk_image(&r->path, unit.arguments[0])};
    return ties != NULL && ties->stands_by && state == ties->best
               ? expression_apply(r->pool, OP_IF, 0, COUNT_OF(choice), choice)
               : choice[1];
}

/* The member whose units, all and alike, are the next arguments; or NULL. */
static const net_member *whole_member(const unit_reader *r, const expr *arguments, size_t left)
{
    const expression_node first = expression_at(r->pool, arguments[0]);
    const net_member *m = member_of(r, first);
    if (m == NULL || m->count == 0 || m->count > left || first.copy % units_of(r, m) != 0)
        return NULL;
    for (size_t i = 1; i < m->count; i++) {
        const expression_node next = expression_at(r->pool, arguments[i]);
        if (next.op != OP_UNIT || next.index != first.index || next.copy != first.copy + i ||
            memcmp(next.arguments, first.arguments, first.count * sizeof(expr)) != 0)
            return NULL;
    }
    return m;
}

/* A stock at a time, so that many units cost no more than one. */
static void add_whole_member(unit_reader *r, operation op, expression_node unit,
                             const net_member *m)
{
    const expr one = read_unit(r, unit, m);
    for (uint32_t s = m->first_stock; s < m->first_stock + m->stock_count; s++) {
        const expr choice[] = {units_in_stock(r->d->net, m, s), value_in(r, unit, m, s), one};
        add_term(r, op == OP_SUM ? expression_binary(r->pool, OP_PRODUCT, choice[0], choice[1])
                                 : expression_apply(r->pool, OP_IF, 0, COUNT_OF(choice), choice));
    }
}

static expr read_all(unit_reader *r, expression_node node)
{
    r->terms.count = 0;
    for (size_t i = 0; i < node.count;) {
        const net_member *m = whole_member(r, node.arguments + i, node.count - i);
        if (m != NULL && m->count > (node.op == OP_SUM ? 0 : m->stock_count)) {
            add_whole_member(r, node.op, expression_at(r->pool, node.arguments[i]), m);
            i += m->count;
        } else {
            add_term(r, walk_image(&r->path, node.arguments[i++]));
        }
    }
    return expression_apply(r->pool, node.op, 0, r->terms.count, r->terms.items);
}

static bool read_node(void *context, expr e, expression_node node, expr *image)
{
    unit_reader *r = context;
    const system_ties *ties = &r->d->system->ties;
    const net_member *m = member_of(r, node);
    (void)e;
    if (m != NULL && node.copy % units_of(r, m) == m->count) {
        *image = read_held(r, node, m);
    } else if (m != NULL) {
        *image = read_unit(r, node, m);
    } else if (node.op == OP_UNIT) {
        const member_run members = draft_members(r->d, part_of_unit(r->d->system, node));
        if (members.count == 0)
            return false;
        *image = read_census(r, ties->censuses.items[node.index - ties->first_census], members);
    } else if (node.depends & ON_UNITS &&
               (node.op == OP_SUM || node.op == OP_MIN || node.op == OP_MAX)) {
        *image = read_all(r, node);
    } else {
        return false;
    }
    return true;
}

fmss_status draft_read(const net_draft *d, const net_member *reader, expr over_units, expr *out)
{
    arena scratch = {0};
    unit_reader r = {d, d->net->pool, reader, .path = {.memory = &scratch}};
    *out = over_units;
    if (!(expression_at(r.pool, over_units).depends & ON_UNITS))
        return FMSS_OK;
    while (reader != NULL &&
           draft_member(d, draft_members(d, reader->part).first + r.reader_copy) != reader)
        r.reader_copy++;
    fmss_status status = walk_from(&r.path, r.pool, over_units, d->error);
    if (status == FMSS_OK)
        status = walk_rewrite(&r.path, r.pool, r.pool, read_node, &r, out, d->error);
    arena_free(&scratch);
    if (r.out_of_memory)
        return OUT_OF_MEMORY(d->error);
    return status;
}
