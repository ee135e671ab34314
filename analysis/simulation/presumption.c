#include "analysis/simulation/presumption.h"

#include "expr/trends.h"

typedef struct presumer {
    const compiled_system *system;
    const event_net *net;
    trend *of_parts; /* As a unit's performance rises. */
    trend *of_unknowns;
    trend sense;
    walk path;
    arena *scratch;
    fmss_error *error;
} presumer;

/* `effect` is that of the expression's value on the measure. */
static fmss_status pass_down(presumer *p, expr e, trend effect)
{
    const expression_pool *pool = p->net->pool;
    trend *trends = NULL;
    if (!(expression_at(pool, e).depends & (ON_UNKNOWNS | ON_UNITS)))
        return FMSS_OK;
    arena_reset(p->scratch);
    TRY(walk_from(&p->path, pool, e, p->error));
    TRY(walk_trends(&p->path, pool, p->scratch, &trends, p->error));
    for (size_t i = 0; i < p->path.nodes.count; i++) {
        const expression_node node = expression_at(pool, p->path.nodes.items[i]);
        const trend own = trend_chain(effect, trends[i]);
        if (node.op == OP_UNIT) {
            const size_t part = part_of_unit(p->system, node);
            p->of_parts[part] = trend_join(p->of_parts[part], part == node.index ? own : MIXED);
        } else if (node.op == OP_UNKNOWN && node.depends == ON_UNKNOWNS && p->of_unknowns != NULL) {
            p->of_unknowns[node.index] = trend_join(p->of_unknowns[node.index], own);
        }
    }
    return FMSS_OK;
}

/* A part that the structure does not read acts through its ties, in any direction. */
static trend of_member(const presumer *p, uint32_t member)
{
    const trend effect = p->of_parts[p->net->members.items[member].part];
    return effect == FLAT ? MIXED : effect;
}

static trend of_transfer(const presumer *p, transfer way)
{
    if (way.from == NO_STOCK || way.to == NO_STOCK)
        return way.from == NO_STOCK ? p->sense : FLAT;
    const net_stock from = p->net->stocks.items[way.from];
    const net_stock to = p->net->stocks.items[way.to];
    const expr *worths =
        p->system->parts.items[p->net->members.items[from.member].part].performance;
    if (worths[from.state] == worths[to.state])
        return MIXED;
    return trend_chain(of_member(p, from.member), to.state > from.state ? RISING : FALLING);
}

/* How an argument moves the time that is drawn. */
static trend of_argument(distribution_kind kind, size_t which)
{
    if (which == 0 || kind == DISTRIBUTION_UNIFORM || kind == DISTRIBUTION_GAMMA)
        return RISING;
    return kind == DISTRIBUTION_BETA ? FALLING : MIXED;
}

static fmss_status presume_event(presumer *p, const net_event *event)
{
    trend effect = FLAT;
    if (event->kind == EVENT_AT_ONCE)
        return event->astray == NO_STOCK
                   ? FMSS_OK
                   : pass_down(p, event->mishap, trend_reverse(of_member(p, event->member)));
    for (size_t i = 0; i < event->transfer_count; i++)
        effect = trend_join(effect, of_transfer(p, event->transfers[i]));
    for (size_t i = 0; i < 2 && event->kind == EVENT_OF_CLOCK; i++)
        TRY(pass_down(p, event->arguments[i],
                      trend_chain(trend_reverse(effect), of_argument(event->clock, i))));
    return pass_down(p, event->rate, effect);
}

static fmss_status presume_start(presumer *p, uint32_t m)
{
    const net_member *member = &p->net->members.items[m];
    const size_t count = member->chain->state_count;
    for (size_t s = 0; s < count; s++) {
        const trend rank = s == 0 ? FALLING : s + 1 == count ? RISING : MIXED;
        TRY(pass_down(p, member->initial[s], trend_chain(of_member(p, m), rank)));
    }
    return FMSS_OK;
}

static fmss_status presume_tasks(presumer *p, const net_member *member)
{
    const calendar *all = &member->chain->calendar;
    for (size_t k = 0; k < all->task_count; k++)
        for (size_t i = 0; i < all->tasks[k].move_count; i++) {
            const maintenance_move move = all->tasks[k].moves[i];
            const transfer way = {member->entries[move.from], member->entries[move.to]};
            if (move.output > 0 && move.from != move.to)
                TRY(pass_down(p, member->outputs[move.output], of_transfer(p, way)));
        }
    return FMSS_OK;
}

fmss_status presume_trends(const compiled_system *system, const event_net *net,
                           const measure_kind *kind, bool at_point, arena *memory, trend **out,
                           fmss_error *error)
{
    presumer p = {system,
                  net,
                  .sense = kind->sense == MIXED ? FALLING : kind->sense,
                  .path.memory = memory,
                  .scratch = arena_nest(memory),
                  .error = error};
    if (p.scratch == NULL)
        return OUT_OF_MEMORY(error);
    ALLOCATE(p.of_parts, system->parts.count, memory, error);
    ALLOCATE(*out, system->unknowns.count, memory, error);
    p.of_unknowns = at_point ? *out : NULL;
    TRY(pass_down(&p, system->performance, p.sense));
    if (!kind->ignores_demand)
        TRY(pass_down(&p, system->demand, trend_reverse(p.sense)));
    for (size_t u = 0; at_point && u < system->unknowns.count; u++)
        if (system->unknowns.items[u].random != NULL)
            (*out)[u] = FLAT;
        else if (system->unknowns.items[u].in_performance && kind->sense == MIXED)
            (*out)[u] = MIXED;
    p.of_unknowns = *out;
    for (size_t e = 0; e < net->events.count; e++)
        TRY(presume_event(&p, &net->events.items[e]));
    for (uint32_t m = 0; m < net->members.count; m++) {
        TRY(presume_start(&p, m));
        TRY(presume_tasks(&p, &net->members.items[m]));
    }
    for (size_t u = 0; u < system->unknowns.count; u++) {
        const tape *arguments = system->unknowns.items[u].arguments;
        for (size_t i = 0; arguments != NULL && i < arguments->input_count; i++)
            p.of_unknowns[arguments->unknowns[i]] = MIXED;
    }
    return FMSS_OK;
}
