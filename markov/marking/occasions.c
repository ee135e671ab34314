#include "markov/marking/occasions.h"

#include <string.h>

enum {
    MOST_INSTANTS = 50000,
    MOST_OCCASIONS = 2000
};

/* None, where the units stay. */
typedef struct stock_fates {
    LIST(unit_fate) all;
} stock_fates;

/* ---- The fate of a unit ---------------------------------------------------------------------- */

static fmss_status add_fate(const scatterer *s, unit_fate added, stock_fates *to)
{
    for (unit_fate *known = to->all.items; known < to->all.items + to->all.count; known++)
        if (known->stock == added.stock) {
            known->chance =
                expression_binary(s->layout->net->pool, OP_SUM, known->chance, added.chance);
            return FMSS_OK;
        }
    APPEND(to->all, added, s->memory, s->error);
    return FMSS_OK;
}

static fmss_status take_task(const scatterer *s, const net_member *member,
                             const maintenance_task *task, unit_fate before, stock_fates *after)
{
    const event_net *net = s->layout->net;
    expression_pool *pool = net->pool;
    expr fuzzy = expression_constant(pool, 0);
    double kept = 1;
    for (const maintenance_move *move = task->moves; move < task->moves + task->move_count;
         move++) {
        if (move->from != net->stocks.items[before.stock].state)
            continue;
        const expr share = move->output == 0
                               ? expression_constant(pool, move->share)
                               : expression_scale(pool, move->share, member->outputs[move->output]);
        kept -= move->output == 0 ? move->share : 0;
        fuzzy = move->output == 0 ? fuzzy : expression_binary(pool, OP_SUM, fuzzy, share);
        TRY(add_fate(s,
                     (unit_fate){member->entries[move->to],
                                 expression_binary(pool, OP_PRODUCT, before.chance, share)},
                     after));
    }
    const expr stays =
        expression_subtract(pool, expression_constant(pool, without_residue(kept, 1)), fuzzy);
    before.chance = expression_binary(pool, OP_PRODUCT, before.chance, stays);
    return add_fate(s, before, after);
}

static fmss_status find_fates(const occasion_list *o, uint64_t occasion, uint32_t stock,
                              stock_fates *out)
{
    const scatterer *s = o->units;
    const event_net *net = s->layout->net;
    const net_member *member = &net->members.items[net->stocks.items[stock].member];
    const calendar *own = &member->chain->calendar;
    TRY(add_fate(s, (unit_fate){stock, expression_constant(net->pool, 1)}, out));
    for (const maintenance_task *task = own->tasks; task < own->tasks + own->task_count; task++) {
        const stock_fates before = *out;
        if (!(occasion & timetable_bit(o->times, task, 0)))
            continue;
        *out = (stock_fates){0};
        for (size_t i = 0; i < before.all.count; i++)
            TRY(take_task(s, member, task, before.all.items[i], out));
    }
    out->all.count = out->all.count == 1 ? 0 : out->all.count;
    return FMSS_OK;
}

static fmss_status add_occasion(occasion_list *o, uint64_t occasion)
{
    const scatterer *s = o->units;
    const event_net *net = s->layout->net;
    stock_fates *fates = NULL;
    const uint32_t number = key_set_intern(&o->sets, &occasion);
    if (number == NO_KEY)
        return OUT_OF_MEMORY(s->error);
    if (number < o->fates.count)
        return FMSS_OK;
    ALLOCATE(fates, net->stocks.count, s->memory, s->error);
    for (uint32_t stock = 0; stock < net->stocks.count; stock++)
        if (net->stocks.items[stock].member != NO_MEMBER)
            TRY(find_fates(o, occasion, stock, &fates[stock]));
    APPEND(o->fates, fates, s->memory, s->error);
    return FMSS_OK;
}

/* ---- Dates ----------------------------------------------------------------------------------- */

static void advance_date(const occasion_list *o, uint64_t occasion, uint64_t *date)
{
    const packing *layout = o->units->layout;
    const timetable *t = o->times;
    bool ends_phase = false;
    for (size_t m = 0; m < t->net.members.count; m++) {
        const net_member *member = &t->net.members.items[m];
        const calendar *own = &member->chain->calendar;
        for (const maintenance_task *task = own->tasks; task < own->tasks + own->task_count;
             task++) {
            const bool begins = occasion & timetable_bit(t, task, 0);
            const bool ends = occasion & timetable_bit(t, task, task->duration);
            move_tokens(layout, (transfer){NO_STOCK, member->stop}, begins, date);
            move_tokens(layout, (transfer){member->stop, NO_STOCK}, ends, date);
        }
    }
    for (size_t k = 0; k < t->all.task_count; k++)
        ends_phase = ends_phase || (occasion >> k & 1 && t->all.tasks[k].renews);
    if (t->phase == NO_STOCK || !ends_phase)
        return;
    const uint32_t phase = tokens_in(layout, t->phase, date);
    move_tokens(layout, (transfer){t->phase, NO_STOCK}, phase, date);
    move_tokens(layout, (transfer){NO_STOCK, t->phase},
                phase == t->net.stocks.items[t->phase].most ? t->again : phase + 1, date);
}

/* Moves the date in the key on. */
static fmss_status visit(occasion_list *o, uint64_t occasion)
{
    const scatterer *s = o->units;
    const size_t width = s->layout->width;
    o->key[width] = occasion;
    const uint32_t number = key_set_intern(&o->visits, o->key);
    if (number == NO_KEY)
        return OUT_OF_MEMORY(s->error);
    if (number * width < o->dates.count) {
        memcpy(o->key, o->dates.items + number * width, width * sizeof *o->key);
        return FMSS_OK;
    }
    advance_date(o, occasion, o->key);
    for (size_t w = 0; w < width; w++)
        APPEND(o->dates, o->key[w], s->memory, s->error);
    return add_occasion(o, occasion);
}

static void add_to_date(const occasion_list *o, uint32_t stock)
{
    const packing *layout = o->units->layout;
    if (stock == NO_STOCK)
        return;
    move_tokens(layout, (transfer){NO_STOCK, stock}, layout->fields[stock].mask, o->date_bits);
    move_tokens(layout, (transfer){NO_STOCK, stock}, layout->net->stocks.items[stock].initial,
                o->key);
}

fmss_status occasions_open(occasion_list *o)
{
    const scatterer *s = o->units;
    const timetable *t = o->times;
    const size_t width = s->layout->width;
    double time = 0;
    o->sets = (key_set){1, s->memory, .count = 0};
    o->visits = (key_set){width + 1, s->memory, .count = 0};
    ALLOCATE(o->date_bits, 2 * width + 1, s->memory, s->error);
    o->key = o->date_bits + width;
    for (size_t m = 0; m < t->net.members.count; m++)
        add_to_date(o, t->net.members.items[m].stop);
    add_to_date(o, t->phase);
    for (size_t i = 0; time < t->repeats_by && i < MOST_INSTANTS && o->sets.count < MOST_OCCASIONS;
         i++) {
        const interval span = {time, calendar_next(&t->all, time)};
        TRY(monitor_poll_seldom(s->watch, i, s->error));
        TRY(visit(o, calendar_occasion(&t->all, span)));
        time = span.high;
    }
    o->horizon = time < t->repeats_by ? time : (double)INFINITY;
    return FMSS_OK;
}

fmss_status occasion_outcomes(occasion_list *o, size_t which, const uint64_t *marking,
                              settled_markings *out)
{
    scatterer *s = o->units;
    const size_t width = s->layout->width;
    *out = (settled_markings){0};
    for (size_t w = 0; w < width; w++)
        o->key[w] = marking[w] & o->date_bits[w];
    o->key[width] = *key_at(&o->sets, which);
    const uint32_t number = key_number(
        &o->visits, key_slot(&o->visits, width + 1, o->key, key_hash(width + 1, o->key)));
    if (number == NO_KEY)
        return FMSS_OK;
    for (size_t w = 0; w < width; w++)
        s->marking[w] = (marking[w] & ~o->date_bits[w]) | o->dates.items[number * width + w];
    for (uint32_t stock = 0; stock < s->layout->net->stocks.count; stock++) {
        const stock_fates *fates = &o->fates.items[which][stock];
        const uint32_t units = fates->all.count > 0 ? tokens_in(s->layout, stock, marking) : 0;
        move_tokens(s->layout, (transfer){stock, NO_STOCK}, units, s->marking);
        TRY(units > 0 ? scatter_units(s, units, fates->all.count, fates->all.items) : FMSS_OK);
    }
    return scatter_finish(s, out);
}
