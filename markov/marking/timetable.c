#include "markov/marking/timetable.h"

#include "expr/walk.h"

enum {
    MOST_PHASES = 256
};

typedef struct timetable_maker {
    timetable *made;
    maintenance_task *tasks; /* Of `made`. */
    calendar renewals;       /* Those of them that end a phase. */
    double lead_in;          /* Of all the ages. */
    LIST(double) phases;     /* When each begins. */
    bool *reads_age;         /* For each member. */
    walk path;
    expr age; /* Of the member in hand. */
    arena *memory;
    fmss_error *error;
} timetable_maker;

static size_t task_number(const timetable *t, const maintenance_task *task, double delay)
{
    size_t k = 0;
    while (k < t->all.task_count &&
           (t->all.tasks[k].every != task->every || t->all.tasks[k].first != task->first + delay))
        k++;
    return k;
}

uint64_t timetable_bit(const timetable *t, const maintenance_task *task, double delay)
{
    return UINT64_C(1) << task_number(t, task, delay);
}

static fmss_status refuse(const timetable_maker *w, const char *cause)
{
    const event_net *net = &w->made->net;
    return REFUSE_AS(w->error, MESSAGE_NEEDS_SIMULATION, net->where,
                     "the joint chain of %s is past a limit: %s", net->name, cause);
}

static bool is_age(expression_node node)
{
    return node.op == OP_UNKNOWN && node.index == CLOCK_AGE;
}

static fmss_status find_age_readers(timetable_maker *w)
{
    const event_net *net = &w->made->net;
    ALLOCATE(w->reads_age, net->members.count, w->memory, w->error);
    for (const net_event *e = net->events.items; e < net->events.items + net->events.count; e++) {
        if (e->member == NO_MEMBER || !net->members.items[e->member].chain->ages)
            continue;
        TRY(walk_from(&w->path, net->pool, e->rate, w->error));
        for (size_t at = 0; at < w->path.nodes.count; at++)
            w->reads_age[e->member] |= is_age(expression_at(net->pool, w->path.nodes.items[at]));
    }
    return FMSS_OK;
}

/* ---- The tasks ------------------------------------------------------------------------------- */

static fmss_status add_task(timetable_maker *w, const maintenance_task *task, double delay,
                            bool renews)
{
    const size_t k = task_number(w->made, task, delay);
    if (k == MOST_COINCIDING)
        return refuse(w, "its tasks keep too many different times");
    w->made->all.task_count += k == w->made->all.task_count;
    w->tasks[k] = (maintenance_task){task->every, task->first + delay,
                                     .renews = renews || w->tasks[k].renews};
    w->made->repeats_by = greater(w->made->repeats_by, w->tasks[k].first);
    return FMSS_OK;
}

static bool is_renewed(const calendar *own)
{
    return isfinite(calendar_oldest(own));
}

static fmss_status add_member(timetable_maker *w, const calendar *own, bool reads_age)
{
    if (reads_age && !is_renewed(own) && calendar_has_stops(own))
        return refuse(w, "an age in it stands still at times, and is never renewed");
    if (reads_age && is_renewed(own))
        w->lead_in = greater(w->lead_in, calendar_lead_in(own));
    for (const maintenance_task *task = own->tasks; task < own->tasks + own->task_count; task++) {
        const bool breaks_age = reads_age && (task->renews || task->duration > 0);
        TRY(add_task(w, task, 0, breaks_age));
        TRY(add_task(w, task, task->duration, breaks_age));
    }
    return FMSS_OK;
}

/* ---- The ages -------------------------------------------------------------------------------- */

static fmss_status list_phases(timetable_maker *w)
{
    const calendar *all = &w->made->all;
    maintenance_task *renewing = NULL;
    ALLOCATE(renewing, all->task_count, w->memory, w->error);
    w->renewals.tasks = renewing;
    for (size_t k = 0; k < all->task_count; k++)
        if (all->tasks[k].renews)
            renewing[w->renewals.task_count++] = all->tasks[k];
    const double before = 1 - 8 * TIME_ROUNDING;
    const double end = w->lead_in + calendar_period(&w->renewals);
    for (double time = 0; time < end * before;) {
        if (w->phases.count == MOST_PHASES)
            return refuse(w, "its units age, and their ages seldom or never repeat together");
        w->made->again += time < w->lead_in * before;
        APPEND(w->phases, time, w->memory, w->error);
        time = calendar_next(&w->renewals, time);
    }
    return FMSS_OK;
}

/* The stock of the phases is made for the first age that needs it. */
static fmss_status find_age(timetable_maker *w, const calendar *own)
{
    timetable *t = w->made;
    expression_pool *pool = t->net.pool;
    const net_stock counter = {NO_MEMBER, 0, (uint32_t)w->phases.count - 1, 0};
    expr *leads = NULL;
    bool is_ahead = false;
    w->age = expression_given(pool, is_renewed(own) ? CLOCK_AGE : CLOCK_TIME, CLOCK_RANGE);
    ALLOCATE(leads, w->phases.count, w->memory, w->error);
    for (size_t i = 0; is_renewed(own) && i < w->phases.count; i++) {
        const double time = w->phases.items[i];
        const double lead = calendar_is_stopped(own, time) ? 0 : calendar_age(own, time);
        leads[i] = expression_constant(pool, lead);
        is_ahead = is_ahead || lead > 0;
    }
    if (!is_ahead)
        return FMSS_OK;
    if (t->phase == NO_STOCK) {
        t->phase = (uint32_t)t->net.stocks.count;
        APPEND(t->net.stocks, counter, w->memory, w->error);
    }
    const expr phase = expression_given(pool, FIRST_STOCK + t->phase, (interval){0, counter.most});
    w->age = expression_binary(pool, OP_SUM, w->age,
                               expression_pick(pool, phase, w->phases.count, leads));
    return FMSS_OK;
}

static bool put_age(void *context, expr e, expression_node node, expr *image)
{
    (void)e;
    *image = ((const timetable_maker *)context)->age;
    return is_age(node);
}

static fmss_status share_one_age(timetable_maker *w)
{
    event_net *net = &w->made->net;
    net->events.items =
        arena_copy(w->memory, net->events.items, net->events.count, sizeof(net_event));
    net->stocks.items =
        arena_copy(w->memory, net->stocks.items, net->stocks.count, sizeof(net_stock));
    net->stocks.capacity = net->stocks.count;
    if (net->events.items == NULL || net->stocks.items == NULL)
        return OUT_OF_MEMORY(w->error);
    TRY(list_phases(w));
    for (net_event *e = net->events.items; e < net->events.items + net->events.count; e++) {
        if (e->member == NO_MEMBER || !w->reads_age[e->member])
            continue;
        TRY(find_age(w, &net->members.items[e->member].chain->calendar));
        TRY(walk_from(&w->path, net->pool, e->rate, w->error));
        TRY(walk_rewrite(&w->path, net->pool, net->pool, put_age, w, &e->rate, w->error));
    }
    return FMSS_OK;
}

fmss_status timetable_make(const event_net *net, arena *memory, timetable *out, fmss_error *error)
{
    timetable_maker w = {out, .path.memory = memory, .memory = memory, .error = error};
    *out = (timetable){.net = *net, .phase = NO_STOCK};
    if (!net->maintained)
        return FMSS_OK;
    ALLOCATE(w.tasks, MOST_COINCIDING, memory, error);
    out->all.tasks = w.tasks;
    TRY(find_age_readers(&w));
    for (size_t m = 0; m < net->members.count; m++)
        TRY(add_member(&w, &net->members.items[m].chain->calendar, w.reads_age[m]));
    out->repeats_by = greater(out->repeats_by, w.lead_in) + calendar_period(&out->all);
    return share_one_age(&w);
}
