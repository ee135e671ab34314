#include "analysis/simulation/program.h"

#include <string.h>

#include "base/hash.h"

typedef struct program_writer {
    net_program *p;
    step_graph *g;
    const event_net *net;
    uint32_t zero, one;
    walk path;
    LIST(uint32_t) steps; /* Scratch. */
    arena *memory;
    fmss_error *error;
} program_writer;

static bool is_clock_given(size_t index)
{
    return index == CLOCK_TIME || index == CLOCK_AGE;
}

static fmss_status find_timing(program_writer *w, const net_event *event, event_timing *out)
{
    *out = event->kind == EVENT_AT_ONCE    ? AT_ONCE
           : event->kind == EVENT_OF_CLOCK ? BY_CLOCK
                                           : AT_CONSTANT_RATE;
    TRY(walk_from(&w->path, w->net->pool, event->rate, w->error));
    for (size_t i = 0; i < w->path.nodes.count && *out == AT_CONSTANT_RATE; i++) {
        const expression_node node = expression_at(w->net->pool, w->path.nodes.items[i]);
        if (node.op == OP_UNKNOWN && is_clock_given(node.index))
            *out = AT_TIMED_RATE;
    }
    return FMSS_OK;
}

/* The step that says how many times over an event has its rate. */
static fmss_status count_sources(program_writer *w, const net_event *event, uint32_t *out)
{
    uint32_t *sources = NULL;
    *out = event->transfers[0].from == NO_STOCK ? w->one : event->transfers[0].from;
    if (event->kind != EVENT_OF_ALL)
        return FMSS_OK;
    ALLOCATE(sources, event->transfer_count, w->memory, w->error);
    for (size_t i = 0; i < event->transfer_count; i++)
        sources[i] = event->transfers[i].from;
    const uint32_t both[] = {graph_total(w->g, event->transfer_count, sources), w->one};
    *out = graph_operation(w->g, (application){.op = OP_MIN, .count = 2}, both);
    return FMSS_OK;
}

static fmss_status add_event(program_writer *w, uint32_t e)
{
    const net_event *event = &w->net->events.items[e];
    event_steps *own = &w->p->events[e];
    uint32_t sources = 0;
    TRY(find_timing(w, event, &own->timing));
    TRY(count_sources(w, event, &sources));
    own->speed = graph_take(w->g, event->speed);
    own->rate = own->timing >= AT_TIMED_RATE ? w->one : graph_take(w->g, event->rate);
    if (own->timing != BY_CLOCK)
        own->weight =
            graph_weight(w->g, sources, own->timing == AT_TIMED_RATE ? own->speed : own->rate, e);
    if (own->timing == AT_ONCE && event->astray != NO_STOCK)
        own->mishap = graph_take(w->g, event->mishap);
    for (size_t i = 0; i < 2 && own->timing == BY_CLOCK; i++)
        own->arguments[i] = graph_take(w->g, event->arguments[i]);
    return FMSS_OK;
}

/* ---- Events that go together ----------------------------------------------------------------- */

typedef struct event_run {
    const keyed *first, *end;
} event_run;

/* Events are sorted by their timing or their turn, and then by their speed or their pace. */
static double sorting_key(const program_writer *w, size_t e)
{
    const net_event *event = &w->net->events.items[e];
    const event_timing timing = w->p->events[e].timing;
    const double turn = timing == AT_ONCE ? event->turn : 0;
    return (timing + turn) * 0x1p32 +
           (timing == BY_CLOCK
                ? expression_binary(w->net->pool, OP_PRODUCT, event->rate, event->speed)
                : event->speed);
}

/* The run from `first` on whose keys agree but for a remainder by `unit`. */
static event_run run_from(const keyed *first, const keyed *end, double unit)
{
    event_run run = {first, first};
    while (run.end < end && floor(run.end->key / unit) == floor(first->key / unit))
        run.end++;
    return run;
}

static fmss_status add_total(program_writer *w, event_run all, uint32_t *out)
{
    LIST(uint32_t) by_speed = {0};
    for (event_run run = {NULL, all.first}; run.end < all.end;) {
        run = run_from(run.end, all.end, 1);
        w->steps.count = 0;
        for (const keyed *e = run.first; e < run.end; e++)
            APPEND(w->steps, w->p->events[e->position].weight, w->memory, w->error);
        const uint32_t speed = w->p->events[run.first->position].speed;
        const uint32_t sum = graph_total(w->g, w->steps.count, w->steps.items);
        APPEND(by_speed, speed == w->one ? sum : graph_weight(w->g, speed, sum, NO_TAG), w->memory,
               w->error);
    }
    *out = graph_total(w->g, by_speed.count, by_speed.items);
    return FMSS_OK;
}

static fmss_status keep_lane(program_writer *w, clock_lane lane)
{
    graph_watch(w->g, 1, &lane.pace, (uint32_t)w->p->lanes.count);
    APPEND(w->p->lanes, lane, w->memory, w->error);
    return FMSS_OK;
}

static fmss_status add_lane(program_writer *w, event_run run)
{
    net_program *p = w->p;
    const event_steps *first = &p->events[run.first->position];
    clock_lane lane = {.pace = graph_weight(w->g, first->speed, first->rate, NO_TAG)};
    for (const keyed *e = run.first; e < run.end; e++) {
        const net_event *event = &w->net->events.items[e->position];
        event_steps *own = &p->events[e->position];
        own->lane = (uint32_t)p->lanes.count;
        own->first_entrant = (uint32_t)lane.events.count;
        own->next_clock = p->first_clock[event->transfers[0].from];
        p->first_clock[event->transfers[0].from] = (uint32_t)e->position;
        for (size_t unit = 0; unit < w->net->members.items[event->member].count; unit++)
            APPEND(lane.events, (uint32_t)e->position, w->memory, w->error);
    }
    return keep_lane(w, lane);
}

static fmss_status add_own_lane(program_writer *w, uint32_t e)
{
    event_steps *own = &w->p->events[e];
    clock_lane lane = {.pace = graph_weight(w->g, own->speed, own->weight, NO_TAG)};
    own->lane = (uint32_t)w->p->lanes.count;
    APPEND(lane.events, e, w->memory, w->error);
    return keep_lane(w, lane);
}

static fmss_status add_timed_rate(program_writer *w, uint32_t e)
{
    const net_event *event = &w->net->events.items[e];
    timed_rate added = {.event = e, .began = w->zero, .oldest = INFINITY};
    uint32_t *inputs = NULL;
    if (event->member != NO_MEMBER) {
        added.began = w->p->members[event->member].began;
        added.oldest = calendar_oldest(&w->net->members.items[event->member].chain->calendar);
    }
    TRY(tape_compile(w->net->pool, 1, &event->rate, w->memory, &added.rate, w->error));
    const size_t count = added.rate.input_count;
    ALLOCATE(inputs, count + 2, w->memory, w->error);
    TRY(walk_from(&w->path, w->net->pool, event->rate, w->error));
    for (size_t i = 0; i < w->path.nodes.count; i++) {
        const expression_node node = expression_at(w->net->pool, w->path.nodes.items[i]);
        if (node.op == OP_UNKNOWN)
            inputs[tape_input(&added.rate, node.index)] =
                is_clock_given(node.index) ? w->zero : graph_take(w->g, w->path.nodes.items[i]);
    }
    inputs[count] = added.began;
    inputs[count + 1] = w->p->events[e].weight;
    added.inputs = inputs;
    graph_watch(w->g, count + 2, inputs, (uint32_t)program_first_maintenance(w->p));
    APPEND(w->p->timed, added, w->memory, w->error);
    return FMSS_OK;
}

static fmss_status add_run(program_writer *w, event_run all)
{
    uint32_t total = 0;
    switch (w->p->events[all.first->position].timing) {
    case AT_CONSTANT_RATE:
        for (const keyed *e = all.first; w->p->seeds != NULL && e < all.end; e++)
            TRY(add_own_lane(w, (uint32_t)e->position));
        return add_total(w, all, &w->p->total);
    case BY_CLOCK:
        for (event_run run = {NULL, all.first}; run.end < all.end;)
            TRY(add_lane(w, run = run_from(run.end, all.end, 1)));
        return FMSS_OK;
    case AT_TIMED_RATE:
        for (const keyed *e = all.first; e < all.end; e++)
            TRY(add_timed_rate(w, (uint32_t)e->position));
        return FMSS_OK;
    default:
        TRY(add_total(w, all, &total));
        APPEND(w->p->turns, total, w->memory, w->error);
        return FMSS_OK;
    }
}

static fmss_status add_events(program_writer *w)
{
    const size_t count = w->net->events.count;
    keyed *order = NULL;
    ALLOCATE(w->p->events, count, w->memory, w->error);
    ALLOCATE(order, count, w->memory, w->error);
    for (uint32_t e = 0; e < count; e++) {
        TRY(add_event(w, e));
        order[e] = (keyed){sorting_key(w, e), e};
    }
    TRY(sort_keyed(count, &order, w->memory, w->error));
    for (event_run run = {NULL, order}; run.end < order + count;)
        TRY(add_run(w, run = run_from(run.end, order + count, 0x1p32)));
    return FMSS_OK;
}

/* ---- The whole ------------------------------------------------------------------------------- */

static fmss_status add_members(program_writer *w)
{
    ALLOCATE(w->p->members, w->net->members.count, w->memory, w->error);
    for (uint32_t m = 0; m < w->net->members.count; m++) {
        const net_member *member = &w->net->members.items[m];
        const bool is_maintained = process_is_maintained(member->chain);
        const size_t count = member->chain->state_count + member->chain->calendar.share_count;
        uint32_t *initial = NULL;
        ALLOCATE(initial, count, w->memory, w->error);
        for (size_t i = 0; i < count; i++)
            initial[i] = graph_take(w->g, member->initial[i]);
        w->p->members[m] =
            (member_steps){initial, is_maintained ? graph_new_input(w->g, 0) : w->zero};
        w->p->unit_count += member->count;
        if (is_maintained)
            APPEND(w->p->maintained, m, w->memory, w->error);
    }
    return FMSS_OK;
}

static fmss_status add_stocks(program_writer *w)
{
    dice keys = {0};
    ALLOCATE(w->p->first_clock, w->net->stocks.count, w->memory, w->error);
    ALLOCATE(w->p->keys, w->net->stocks.count, w->memory, w->error);
    for (size_t s = 0; s < w->net->stocks.count; s++) {
        w->p->first_clock[s] = NO_EVENT;
        w->p->keys[s] = dice_bits(&keys);
    }
    return FMSS_OK;
}

/* Namesakes, such as the copies of a train, are told apart by their order. */
static fmss_status add_seeds(program_writer *w)
{
    const event_net *net = w->net;
    const size_t count = net->events.count + net->members.count;
    keyed *order = NULL;
    ALLOCATE(w->p->seeds, count, w->memory, w->error);
    ALLOCATE(order, count, w->memory, w->error);
    for (size_t i = 0; i < count; i++) {
        const char *name = i < net->events.count
                               ? net->events.items[i].name
                               : net->members.items[i - net->events.count].chain->name;
        order[i] = (keyed){(double)(hash_bytes(0, name, strlen(name)) >> 11), i};
    }
    TRY(sort_keyed(count, &order, w->memory, w->error));
    for (size_t i = 0, first = 0; i < count; i++) {
        first = order[i].key == order[first].key ? first : i;
        w->p->seeds[order[i].position] = hash_mix((uint64_t)order[i].key << 11, i - first);
    }
    return FMSS_OK;
}

fmss_status program_make(const event_net *net, const reward_terms *terms, bool is_paired,
                         arena *memory, net_program *out, fmss_error *error)
{
    program_writer w = {out,           &out->graph, net, .path.memory = memory, .memory = memory,
                        .error = error};
    *out = (net_program){.system = terms->system, .net = net};
    graph_begin(net->pool, net->stocks.count, memory, w.g);
    out->total = w.zero = graph_take(w.g, expression_constant(net->pool, 0));
    w.one = graph_take(w.g, expression_constant(net->pool, 1));
    ziggurat_fill(&out->layers);
    if (is_paired)
        TRY(add_seeds(&w));
    TRY(add_stocks(&w));
    TRY(add_members(&w));
    TRY(add_events(&w));
    TRY(net_reward_make(terms, net, w.g, &out->earned, error));
    return graph_finish(w.g, error);
}
