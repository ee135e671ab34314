#include "analysis/simulation/marking.h"

#include "analysis/sampling/sampler.h"
#include "base/number.h"

enum {
    STARTS_A_UNIT = 64, /* More immediate events than this never end. */
    WORK_OF_A_CLOCK = 6,
    WORK_OF_A_TASK = 3
};

typedef struct start_law {
    const net_member *member;
    double *sums;
} start_law;

/* Between two stocks, where several move at once. */
typedef struct moving_unit {
    transfer way;
    uint32_t unit;
} moving_unit;

/* ---- Tokens ---------------------------------------------------------------------------------- */

static void set_tokens(live_marking *m, uint32_t stock, uint32_t count)
{
    m->hash += m->program->keys[stock] * ((uint64_t)count - m->tokens[stock]);
    m->tokens[stock] = count;
    graph_set(&m->values, stock, count);
    m->values.work++;
    if (!m->is_changed[stock])
        m->changed.items[m->changed.count++] = stock;
    m->is_changed[stock] = true;
}

void marking_load(live_marking *m, const uint32_t *tokens)
{
    const size_t count = m->program->net->stocks.count;
    for (uint32_t s = 0; s < count; s++)
        if (tokens[s] != m->tokens[s])
            set_tokens(m, s, tokens[s]);
    m->values.work += count / 16;
}

static moving_unit lift(live_marking *m, transfer way, uint32_t unit)
{
    if (clocks_follow(&m->clocks, way.from) && !m->is_trial) {
        const stock_roster *roster = &m->clocks.rosters[way.from];
        if (unit == ANY_UNIT)
            unit = roster->units[bits_below(dice_bits(&m->picks), roster->count)];
        clocks_leave(&m->clocks, way.from, unit, m->now);
    }
    if (way.from != NO_STOCK)
        set_tokens(m, way.from, m->tokens[way.from] - 1);
    return (moving_unit){way, unit};
}

static void drop(live_marking *m, moving_unit moved)
{
    const net_stock *stocks = m->program->net->stocks.items;
    const transfer way = moved.way;
    if (clocks_follow(&m->clocks, way.to) && !m->is_trial) {
        const bool is_new = way.from == NO_STOCK || stocks[way.from].state != stocks[way.to].state;
        clocks_enter(&m->clocks, way.to, moved.unit, is_new, m->now);
        m->values.work += WORK_OF_A_CLOCK;
    }
    if (way.to != NO_STOCK)
        set_tokens(m, way.to, m->tokens[way.to] + 1);
}

static void drop_all(live_marking *m)
{
    for (size_t i = 0; i < m->moving.count; i++)
        drop(m, m->moving.items[i]);
    m->moving.count = 0;
}

/* ---- Events ---------------------------------------------------------------------------------- */

void marking_fire(live_marking *m, uint32_t event, uint32_t unit)
{
    const net_event *own = &m->program->net->events.items[event];
    for (size_t i = 0; i < own->transfer_count; i++) {
        transfer way = own->transfers[i];
        if (own->kind == EVENT_OF_ALL) {
            while (tokens_struck(m->program->net, m->tokens, way) > 0)
                m->moving.items[m->moving.count++] = lift(m, way, ANY_UNIT);
            continue;
        }
        if (i == 0 && own->kind == EVENT_AT_ONCE && own->astray != NO_STOCK && !m->is_starting &&
            dice_uniform(&m->picks) < m->values.of[m->program->events[event].mishap])
            way.to = own->astray;
        drop(m, lift(m, way, i == 0 ? unit : ANY_UNIT));
    }
    drop_all(m);
}

double marking_share(const live_marking *m, uint32_t member, maintenance_move move)
{
    const size_t rates = m->program->net->members.items[member].chain->transition_count;
    const uint32_t *steps = m->program->members[member].initial;
    return move.share * (move.output == 0 ? 1 : m->values.of[steps[move.output - rates]]);
}

/* Lifts the units that a task takes out of one stock. */
static void lift_maintained(live_marking *m, const maintenance_task *task, uint32_t stock)
{
    const net_stock own = m->program->net->stocks.items[stock];
    const uint32_t *entries = m->program->net->members.items[own.member].entries;
    const maintenance_move *first = task->moves;
    const maintenance_move *end = task->moves + task->move_count;
    while (first < end && first->from != own.state)
        first++;
    for (uint32_t left = first < end ? m->tokens[stock] : 0; left > 0; left--) {
        const maintenance_move *move = first;
        double chance = dice_uniform(&m->picks);
        while (move < end &&
               (move->from != own.state || (chance -= marking_share(m, own.member, *move)) >= 0))
            move++;
        if (move < end && move->to != own.state)
            m->moving.items[m->moving.count++] =
                lift(m, (transfer){stock, entries[move->to]}, ANY_UNIT);
        m->values.work++;
    }
}

void marking_maintain(live_marking *m, uint32_t member, interval span)
{
    const net_member *own = &m->program->net->members.items[member];
    const calendar *tasks = &own->chain->calendar;
    const uint32_t began = m->program->members[member].began;
    if (own->stop != NO_STOCK) {
        if (m->tokens[own->stop] > 0)
            graph_set(&m->values, began, m->values.of[began] + (span.high - span.low));
        set_tokens(m, own->stop, calendar_is_stopped(tasks, span.high));
    }
    for (size_t k = 0; k < tasks->task_count; k++) {
        m->values.work += WORK_OF_A_TASK;
        if (!calendar_does(tasks, k, span))
            continue;
        for (uint32_t s = own->first_stock; s < own->first_stock + own->stock_count; s++)
            if (m->tokens[s] > 0 && tasks->tasks[k].move_count > 0)
                lift_maintained(m, &tasks->tasks[k], s);
        drop_all(m);
        if (tasks->tasks[k].renews)
            graph_set(&m->values, began, span.high);
        for (uint32_t s = own->first_stock; s < own->first_stock + own->stock_count; s++)
            if (tasks->tasks[k].renews && clocks_follow(&m->clocks, s)) {
                clocks_renew(&m->clocks, s, m->now);
                m->values.work += WORK_OF_A_CLOCK * (uint64_t)m->tokens[s];
            }
    }
}

static uint32_t next_immediate(live_marking *m)
{
    const net_program *p = m->program;
    graph_update(&m->values);
    for (size_t i = 0; i < p->turns.count; i++)
        if (m->values.of[p->turns.items[i]] > 0)
            return graph_pick(&m->values, p->turns.items[i], dice_uniform(&m->picks));
    return NO_EVENT;
}

fmss_status marking_settle(live_marking *m)
{
    const net_program *p = m->program;
    for (size_t made = 0; p->turns.count > 0; made++) {
        const uint32_t event = next_immediate(m);
        if (event == NO_EVENT)
            break;
        if (made > STARTS_A_UNIT * (p->unit_count + 16))
            return REFUSE(m->error, p->net->events.items[event].where,
                          "%s never settles: each start or stop of a unit calls for another",
                          p->net->events.items[event].name);
        marking_fire(m, event, ANY_UNIT);
    }
    return FMSS_OK;
}

fmss_status marking_total(const live_marking *m, double *total)
{
    const net_program *p = m->program;
    *total = m->values.of[p->total];
    if (isfinite(*total))
        return FMSS_OK;
    size_t e = 0;
    while (e + 1 < p->net->events.count && isfinite(marking_rate(m, e)))
        e++;
    const double rate = m->values.of[p->events[e].rate];
    return REFUSE(m->error, p->net->events.items[e].where,
                  "the rate of %s %s%s in a state that can be reached; guard it with max or if",
                  p->net->events.items[e].name, rate < 0 ? "is negative, " : "is not finite",
                  rate < 0 ? number_text(rate).text : "");
}

/* ---- The start ------------------------------------------------------------------------------- */

/* Units with clocks are entered one by one, wherever they start. */
static fmss_status plan_start(live_marking *m, size_t index, arena *memory)
{
    const net_member *member = &m->program->net->members.items[index];
    const size_t count = member->chain->state_count;
    start_law law = {member, NULL};
    double sum = 0;
    size_t possible = 0;
    size_t last = 0;
    ALLOCATE(law.sums, count, memory, m->error);
    for (size_t s = 0; s < count; s++) {
        const double chance = greater(m->values.of[m->program->members[index].initial[s]], 0);
        law.sums[s] = sum += chance;
        possible += chance > 0;
        last = chance > 0 ? s : last;
    }
    if (possible > 1 || clocks_follow(&m->clocks, member->first_stock))
        APPEND(m->unsure, law, memory, m->error);
    else
        m->sure[member->entries[last]] = member->count;
    return FMSS_OK;
}

fmss_status marking_open(const net_program *p, const double *point, const race *alarms,
                         arena *memory, live_marking *out, fmss_error *error)
{
    const event_net *net = p->net;
    *out = (live_marking){.program = p, .error = error};
    ALLOCATE(out->tokens, net->stocks.count, memory, error);
    ALLOCATE(out->sure, net->stocks.count, memory, error);
    ALLOCATE(out->changed.items, net->stocks.count, memory, error);
    ALLOCATE(out->is_changed, net->stocks.count, memory, error);
    ALLOCATE(out->moving.items, p->unit_count, memory, error);
    TRY(graph_open(&p->graph, memory, &out->values, error));
    for (size_t i = 0; i < p->graph.inputs.count; i++)
        if (p->graph.inputs.items[i].index < p->system->unknowns.count)
            graph_set(&out->values, p->graph.inputs.items[i].step,
                      point[p->graph.inputs.items[i].index]);
    graph_update(&out->values);
    TRY(clocks_open(p, &out->values, alarms, memory, &out->clocks, error));
    for (size_t s = 0; s < net->stocks.count; s++)
        out->sure[s] = net->stocks.items[s].initial;
    for (size_t m = 0; m < net->members.count; m++)
        TRY(plan_start(out, m, memory));
    marking_load(out, out->sure);
    return FMSS_OK;
}

fmss_status marking_start(live_marking *m, stream clock_numbers)
{
    for (size_t i = 0; i < m->changed.count; i++) {
        const uint32_t stock = m->changed.items[i];
        set_tokens(m, stock, m->sure[stock]);
        m->is_changed[stock] = false;
    }
    m->changed.count = 0;
    m->now = 0;
    clocks_restart(&m->clocks, clock_numbers);
    for (size_t i = 0; i < m->unsure.count; i++) {
        const start_law *law = &m->unsure.items[i];
        const size_t count = law->member->chain->state_count;
        for (uint32_t unit = 0; unit < law->member->count; unit++) {
            const size_t state =
                state_picked(count, law->sums, dice_uniform(&m->picks) * law->sums[count - 1]);
            drop(m, (moving_unit){{NO_STOCK, law->member->entries[state]}, unit});
        }
    }
    m->is_starting = true;
    const fmss_status status = marking_settle(m);
    m->is_starting = false;
    return status;
}
