/* Gives the units of some parts their stocks, train by train. */
#include "model/net.h"

#include "model/net/events.h"

typedef struct net_layout {
    const compiled_system *system;
    event_net *net;
    keyed *parts; /* In rising order; one may stand twice. */
    size_t part_count;
    uint32_t *shelves;
    arena *memory;
    fmss_error *error;
} net_layout;

static fmss_status list_parts(net_layout *l, size_t count, const size_t *parts)
{
    const compiled_system *system = l->system;
    LIST(keyed) all = {0};
    bool *taken = NULL;
    for (size_t i = 0; i < count; i++) {
        const part_ties *ties = system->parts.items[parts[i]].ties;
        if (ties == NULL) {
            APPEND(all, ((keyed){(double)parts[i], parts[i]}), l->memory, l->error);
            continue;
        }
        if (taken == NULL)
            ALLOCATE(taken, system->ties.groups.count, l->memory, l->error);
        const system_group *group = &system->ties.groups.items[ties->group];
        for (size_t m = 0; !taken[ties->group] && m < group->parts.count; m++)
            APPEND(all, ((keyed){(double)group->parts.items[m], group->parts.items[m]}), l->memory,
                   l->error);
        taken[ties->group] = true;
    }
    l->parts = all.items;
    l->part_count = all.count;
    return sort_keyed(all.count, &l->parts, l->memory, l->error);
}

static fmss_status add_stock(const net_layout *l, net_stock added, uint32_t *out)
{
    *out = (uint32_t)l->net->stocks.count;
    APPEND(l->net->stocks, added, l->memory, l->error);
    return FMSS_OK;
}

static uint32_t prepare_stop(const event_net *net, const net_member *member)
{
    const calendar *own = &member->chain->calendar;
    if (!calendar_has_stops(own))
        return NO_STOCK;
    net_stock *stop = &net->stocks.items[member->first_stock + own->stopped_state];
    stop->most = (uint32_t)own->task_count;
    for (size_t k = 0; k < own->task_count; k++)
        stop->initial += own->tasks[k].first == 0 && own->tasks[k].duration > 0;
    return member->first_stock + (uint32_t)own->stopped_state;
}

static fmss_status add_member(const net_layout *l, size_t p, size_t copies, bool last)
{
    const system_part *part = &l->system->parts.items[p];
    const part_ties *ties = part->ties;
    const process *chain = &part->process;
    event_net *net = l->net;
    net_member added = {p, chain, part->state_names, (uint32_t)(part->count / copies),
                        .first_stock = (uint32_t)net->stocks.count};
    added.count -= last && has_held_unit(&l->system->ties, p);
    net_stock stock = {(uint32_t)net->members.count, 0, added.count, 0};
    uint32_t *entries = NULL;
    ALLOCATE(entries, chain->state_count, l->memory, l->error);
    for (stock.state = 0; stock.state < chain->state_count; stock.state++)
        TRY(add_stock(l, stock, &entries[stock.state]));
    for (stock.state = 0; ties != NULL && stock.state < chain->state_count; stock.state++) {
        const size_t store = ties->stores[stock.state];
        if (stock.state == ties->best ? ties->stands_by : store != NO_TIE)
            TRY(add_stock(l, stock, &entries[stock.state]));
        if (store != NO_TIE)
            l->shelves[store] = 0;
    }
    added.entries = entries;
    added.stop = prepare_stop(net, &added);
    added.stock_count = (uint32_t)net->stocks.count - added.first_stock;
    APPEND(net->members, added, l->memory, l->error);
    net->maintained = net->maintained || process_is_maintained(chain);
    return FMSS_OK;
}

/* One copy of a train, of which there are so many in all; or with NO_TIE, the whole. The
 * `last` has any held unit, which is no token, and so is unlike the others. */
static fmss_status add_copy(const net_layout *l, size_t train, size_t copies, bool last)
{
    const system_ties *ties = &l->system->ties;
    bool holds_any = false;
    for (size_t i = 0; i < l->part_count; i++) {
        const size_t p = l->parts[i].position;
        const system_part *part = &l->system->parts.items[p];
        if (part->count == 0 || (i > 0 && p == l->parts[i - 1].position))
            continue;
        holds_any = holds_any ||
                    (train == NO_TIE ? part->train > 0 : part_is_within(l->system, part, train));
        TRY(part_train(part) == train ? add_member(l, p, copies, last) : FMSS_OK);
    }
    for (size_t t = 0; holds_any && t < ties->trains.count; t++) {
        const size_t count =
            ties->trains.items[t].within == train ? ties->trains.items[t].count : 0;
        net_symmetry runs = {(uint32_t)l->net->stocks.count, 0, (uint32_t)count};
        for (size_t copy = 0; copy < count; copy++)
            TRY(add_copy(l, t, copies * count, last && copy + 1 == count));
        runs.width =
            count < 2 ? 0 : ((uint32_t)l->net->stocks.count - runs.first_stock) / runs.count;
        if (runs.width > 0 && last && ties->held.any)
            runs.count -= part_is_within(l->system, &l->system->parts.items[ties->held.part], t);
        if (runs.width > 0 && runs.count > 1)
            APPEND(l->net->symmetries, runs, l->memory, l->error);
    }
    return FMSS_OK;
}

/* A part that comes is on the shelf for an instant, even where none are kept. */
static fmss_status add_shelves(const net_layout *l)
{
    for (size_t store = 0; store < l->system->ties.stores.count; store++) {
        const uint32_t kept = (uint32_t)l->system->ties.stores.items[store].stock;
        if (l->shelves[store] != NO_STOCK)
            TRY(add_stock(l, (net_stock){NO_MEMBER, 0, kept > 0 ? kept : 1, kept},
                          &l->shelves[store]));
    }
    return FMSS_OK;
}

fmss_status net_of_parts(const compiled_system *system, size_t count, const size_t *parts,
                         expression_pool *pool, arena *memory, event_net *out, fmss_error *error)
{
    net_layout l = {system, out, .memory = memory, .error = error};
    net_draft draft;
    *out = (event_net){"", system->where, pool, .numbers = system->numbers};
    if (count > 0) {
        const system_part *first = &system->parts.items[parts[0]];
        out->name =
            first->ties == NULL ? first->name : system->ties.groups.items[first->ties->group].name;
        out->where = first->where;
    }
    ALLOCATE(l.shelves, system->ties.stores.count, memory, error);
    for (size_t store = 0; store < system->ties.stores.count; store++)
        l.shelves[store] = NO_STOCK;
    TRY(list_parts(&l, count, parts));
    TRY(add_copy(&l, NO_TIE, 1, true));
    TRY(add_shelves(&l));
    TRY(draft_open(system, out, memory, &draft, error));
    return net_add_events(&draft, l.shelves, out);
}

fmss_status net_read(const compiled_system *system, const event_net *net, expr over_units,
                     arena *scratch, expr *out, fmss_error *error)
{
    net_draft draft;
    TRY(draft_open(system, net, scratch, &draft, error));
    return draft_read(&draft, NULL, over_units, out);
}
