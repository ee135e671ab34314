/* All the ways go on together, an event at a time, and those that meet merge. A crisp chance is a
 * way's weight. For each fuzzy one, a word after the marking counts how often it came true and how
 * often not, so that a chance is always one short product.
 *
 * Events of different *clusters* cannot change what each other reads. So one cluster settles before
 * the next begins, which spares their interleavings. */
#include "markov/marking/settle.h"

#include <string.h>

#include "expr/walk.h"

enum {
    MOST_REMEMBERED = 1 << 18, /* Words of outcomes. */
    MOST_WAYS = 1 << 21,       /* In words too. */
    ROUNDS = 4                 /* It never settles if each event can move each token so often. */
};

/* Marks of a stock, and of the cluster that it stands for. */
enum {
    CHANGED = 1,
    WOKEN = 2
};

typedef struct immediate_event {
    const net_event *event;
    LIST(uint32_t) reads;
    uint32_t clusters[2]; /* Each is a stock. The second holds where there are no mishaps. */
    double crisp_mishap;  /* Or NaN, and then it has a tally. */
    size_t tally;
} immediate_event;

typedef struct weighed_ways {
    key_set ways;
    LIST(double) weights;
} weighed_ways;

struct settler {
    const packing *layout;
    monitor *watch;
    arena *memory;
    fmss_error *error;
    LIST(immediate_event) events;
    LIST(expr) mishaps; /* One for each tally. */
    size_t most_steps, turns;
    tape speeds;
    double *scratch, *shares;
    uint32_t *marks; /* Scratch, for each stock. */
    uint64_t *way;
    weighed_ways now, next, rested;

    /* What became of the markings that were settled so far, each within its scope. */
    key_set known;
    LIST(size_t) ends;
    LIST(uint64_t) markings;
    LIST(expr) chances;
    LIST(uint64_t) answer;
};

/* ---- Which stocks an event concerns ---------------------------------------------------------- */

static fmss_status note_mishap(settler *s, immediate_event *own)
{
    const expr mishap = own->event->mishap;
    const expression_node node = expression_at(s->layout->net->pool, mishap);
    if (own->event->astray == NO_STOCK)
        return FMSS_OK;
    own->crisp_mishap = node.op == OP_CONSTANT ? node.range.low : (double)NAN;
    while (own->tally < s->mishaps.count && s->mishaps.items[own->tally] != mishap)
        own->tally++;
    if (isnan(own->crisp_mishap) && own->tally == s->mishaps.count)
        APPEND(s->mishaps, mishap, s->memory, s->error);
    return FMSS_OK;
}

static fmss_status add_immediate(settler *s, const net_event *event, walk *path)
{
    const event_net *net = s->layout->net;
    immediate_event own = {.event = event};
    TRY(walk_from(path, net->pool, event->speed, s->error));
    for (size_t at = 0; at < path->nodes.count + event->transfer_count; at++) {
        const uint32_t stock =
            at < path->nodes.count
                ? stock_read(net, expression_at(net->pool, path->nodes.items[at]))
                : event->transfers[at - path->nodes.count].from;
        if (stock != NO_STOCK)
            APPEND(own.reads, stock, s->memory, s->error);
    }
    TRY(note_mishap(s, &own));
    APPEND(s->events, own, s->memory, s->error);
    return FMSS_OK;
}

/* `leaders` has NO_STOCK for a stock that no immediate event changes. */
static uint32_t cluster_of(uint32_t *leaders, uint32_t stock)
{
    leaders[stock] = leaders[stock] == NO_STOCK ? stock : leaders[stock];
    while (leaders[stock] != stock)
        stock = leaders[stock] = leaders[leaders[stock]];
    return stock;
}

static void join_cluster(uint32_t *leaders, const net_event *event, uint32_t stock)
{
    const uint32_t own = cluster_of(leaders, event->transfers[0].from);
    if (stock != NO_STOCK)
        leaders[cluster_of(leaders, stock)] = own;
}

static void find_clusters(const settler *s, bool surely, uint32_t *leaders)
{
    immediate_event *const first = s->events.items;
    memset(leaders, 0xff, s->layout->net->stocks.count * sizeof *leaders);
    for (size_t i = 0; i < s->events.count; i++) {
        const net_event *event = first[i].event;
        for (size_t k = 0; k < event->transfer_count; k++) {
            join_cluster(leaders, event, event->transfers[k].from);
            join_cluster(leaders, event, event->transfers[k].to);
        }
        join_cluster(leaders, event, surely ? NO_STOCK : event->astray);
    }
    for (size_t i = 0; i < s->events.count; i++)
        for (size_t k = 0; k < first[i].reads.count; k++)
            if (leaders[first[i].reads.items[k]] != NO_STOCK)
                join_cluster(leaders, first[i].event, first[i].reads.items[k]);
    for (size_t i = 0; i < s->events.count; i++)
        first[i].clusters[surely] = cluster_of(leaders, first[i].event->transfers[0].from);
}

fmss_status settler_open(const packing *layout, monitor *watch, arena *memory, settler **out,
                         fmss_error *error)
{
    const event_net *net = layout->net;
    walk path = {.memory = memory};
    LIST(expr) speeds = {0};
    size_t tokens = 1;
    ALLOCATE(*out, 1, memory, error);
    settler *s = *out;
    *s = (settler){layout, watch, memory, error, .known = {layout->width, memory, .count = 0}};
    for (const net_event *e = net->events.items; e < net->events.items + net->events.count; e++)
        if (e->kind == EVENT_AT_ONCE) {
            TRY(add_immediate(s, e, &path));
            APPEND(speeds, e->speed, memory, error);
            tokens += net->stocks.items[e->transfers[0].from].most;
        }
    ALLOCATE(s->marks, net->stocks.count, memory, error);
    find_clusters(s, false, s->marks);
    find_clusters(s, true, s->marks);
    s->most_steps = ROUNDS * tokens * (speeds.count + 1);
    s->now.ways = s->next.ways = s->rested.ways =
        (key_set){layout->width + s->mishaps.count, memory, .count = 0};
    TRY(tape_compile(net->pool, speeds.count, speeds.items, memory, &s->speeds, error));
    ALLOCATE(s->scratch, s->speeds.scratch_size, memory, error);
    ALLOCATE(s->shares, speeds.count, memory, error);
    ALLOCATE(s->way, s->now.ways.width, memory, error);
    return FMSS_OK;
}

/* The other clusters are left with empty sources when the rest of a marking is masked. */
fmss_status settler_scope(const settler *s, const net_event *event, const uint64_t **out)
{
    const immediate_event *const first = s->events.items;
    uint64_t *scope = NULL;
    *out = NULL;
    if (s->events.count == 0)
        return FMSS_OK;
    ALLOCATE(scope, s->layout->width, s->memory, s->error);
    memset(s->marks, 0, s->layout->net->stocks.count * sizeof *s->marks);
    for (size_t k = 0; k < 2 * event->transfer_count; k++) {
        const uint32_t stock = k % 2 ? event->transfers[k / 2].to : event->transfers[k / 2].from;
        if (stock != NO_STOCK)
            s->marks[stock] = CHANGED;
    }
    for (size_t i = 0; i < s->events.count; i++)
        for (size_t k = 0; k < first[i].reads.count; k++)
            s->marks[first[i].clusters[0]] |=
                s->marks[first[i].reads.items[k]] & CHANGED ? WOKEN : 0;
    for (size_t i = 0; i < s->events.count; i++)
        for (size_t k = 0; s->marks[first[i].clusters[0]] & WOKEN && k < first[i].reads.count;
             k++) {
            const bit_field field = s->layout->fields[first[i].reads.items[k]];
            scope[field.word] |= field.mask << field.shift;
            *out = scope;
        }
    return FMSS_OK;
}

/* ---- Following the ways ---------------------------------------------------------------------- */

static fmss_status add_way(const settler *s, weighed_ways *to, const uint64_t *way, double weight)
{
    const event_net *net = s->layout->net;
    const uint32_t number = key_set_intern(&to->ways, way);
    if (number == NO_KEY)
        return OUT_OF_MEMORY(s->error);
    if (number == to->weights.count)
        APPEND(to->weights, 0, s->memory, s->error);
    to->weights.items[number] += weight;
    if (number * to->ways.width >= MOST_WAYS || isinf(to->weights.items[number]))
        return REFUSE_AS(s->error, MESSAGE_NEEDS_SIMULATION, net->where,
                         "the starts that follow one event in %s can turn out in too many ways",
                         net->name);
    return FMSS_OK;
}

static void clear_ways(weighed_ways *all)
{
    key_set_clear(&all->ways);
    all->weights.count = 0;
}

/* Fills `shares` with each event's odds to be the next, and gives their sum. */
static fmss_status find_shares(const settler *s, const uint64_t *marking, bool surely, double *sum)
{
    const immediate_event *next = NULL;
    for (size_t i = 0; i < s->speeds.input_count; i++)
        s->scratch[i] =
            tokens_in(s->layout, (uint32_t)(s->speeds.unknowns[i] - FIRST_STOCK), marking);
    tape_evaluate(&s->speeds, s->scratch, s->scratch, s->shares);
    for (size_t i = 0; i < s->events.count; i++) {
        const net_event *event = s->events.items[i].event;
        const uint32_t tokens = tokens_in(s->layout, event->transfers[0].from, marking);
        s->shares[i] = tokens > 0 ? tokens * s->shares[i] : 0;
        if (!isfinite(s->shares[i]))
            return REFUSE(s->error, event->where,
                          "\"%s\" has no value in some state that can be reached; guard it with "
                          "if(...)",
                          event->name);
        if (s->shares[i] > 0 && (next == NULL || event->turn < next->event->turn))
            next = &s->events.items[i];
    }
    *sum = 0;
    for (size_t i = 0; next != NULL && i < s->events.count; i++) {
        const immediate_event *own = &s->events.items[i];
        const bool competes = own->event->turn == next->event->turn &&
                              own->clusters[surely] == next->clusters[surely];
        s->shares[i] = competes ? greater(s->shares[i], 0) : 0;
        *sum += s->shares[i];
    }
    return FMSS_OK;
}

static fmss_status take_event(settler *s, const immediate_event *own, const uint64_t *from,
                              double weight, bool surely)
{
    const net_event *event = own->event;
    const double mishap = surely ? 0 : own->crisp_mishap;
    memcpy(s->way, from, s->now.ways.width * sizeof *s->way);
    for (size_t k = 0; k < event->transfer_count; k++)
        move_tokens(s->layout, event->transfers[k], 1, s->way);
    if (isnan(mishap))
        s->way[s->layout->width + own->tally]++;
    if (mishap != 1)
        TRY(add_way(s, &s->next, s->way, isnan(mishap) ? weight : weight * (1 - mishap)));
    if (mishap == 0)
        return FMSS_OK;
    move_tokens(s->layout, (transfer){event->transfers[0].to, event->astray}, 1, s->way);
    if (isnan(mishap))
        s->way[s->layout->width + own->tally] += UINT32_MAX; /* From the low half to the high. */
    return add_way(s, &s->next, s->way, isnan(mishap) ? weight : weight * mishap);
}

static fmss_status step_way(settler *s, size_t number, size_t steps, bool surely)
{
    const uint64_t *way = key_at(&s->now.ways, number);
    const double weight = s->now.weights.items[number];
    double sum = 0;
    TRY(monitor_poll_seldom(s->watch, s->turns++, s->error));
    TRY(find_shares(s, way, surely, &sum));
    if (sum == 0)
        return add_way(s, &s->rested, way, weight);
    for (size_t i = 0; i < s->events.count; i++) {
        const net_event *event = s->events.items[i].event;
        if (s->shares[i] > 0 && steps > s->most_steps)
            return REFUSE(s->error, event->where,
                          "\"%s\" has starts that never settle: starting or stopping a unit "
                          "changes how many must run, without end",
                          event->name);
        if (s->shares[i] > 0)
            TRY(take_event(s, &s->events.items[i], way, weight * (s->shares[i] / sum), surely));
    }
    return FMSS_OK;
}

static expr times_power(expression_pool *pool, expr product, expr base, uint32_t power)
{
    if (power > 1)
        base = expression_binary(pool, OP_POWER, base, expression_constant(pool, power));
    return power == 0 ? product : expression_binary(pool, OP_PRODUCT, product, base);
}

static expr chance_of(const settler *s, const uint64_t *tallies, double weight)
{
    expression_pool *pool = s->layout->net->pool;
    const expr one = expression_constant(pool, 1);
    expr product = one;
    for (size_t k = 0; k < s->mishaps.count; k++) {
        const expr mishap = s->mishaps.items[k];
        product = times_power(pool, product, mishap, (uint32_t)(tallies[k] >> 32));
        product = times_power(pool, product, expression_subtract(pool, one, mishap),
                              (uint32_t)tallies[k]);
    }
    return expression_scale(pool, weight, product);
}

/* Adds the outcomes of the marking in `way` to the settler's lists. */
static fmss_status follow_ways(settler *s, bool surely)
{
    const size_t width = s->layout->width;
    memset(s->way + width, 0, s->mishaps.count * sizeof *s->way);
    clear_ways(&s->rested);
    clear_ways(&s->now);
    TRY(add_way(s, &s->now, s->way, 1));
    for (size_t steps = 0; s->now.ways.count > 0; steps++) {
        clear_ways(&s->next);
        for (size_t i = 0; i < s->now.ways.count; i++)
            TRY(step_way(s, i, steps, surely));
        const weighed_ways done = s->now;
        s->now = s->next;
        s->next = done;
    }
    for (size_t i = 0; i < s->rested.ways.count; i++) {
        const uint64_t *way = key_at(&s->rested.ways, i);
        for (size_t w = 0; w < width; w++)
            APPEND(s->markings, way[w], s->memory, s->error);
        APPEND(s->chances, chance_of(s, way + width, s->rested.weights.items[i]), s->memory,
               s->error);
    }
    return expression_status(s->layout->net->pool, s->layout->net->where, s->error);
}

static void forget(settler *s)
{
    key_set_clear(&s->known);
    s->ends.count = s->markings.count = s->chances.count = 0;
}

fmss_status settle_surely(settler *s, const uint64_t *marking, settled_markings *out)
{
    forget(s);
    memcpy(s->way, marking, s->layout->width * sizeof *marking);
    TRY(follow_ways(s, true));
    *out = (settled_markings){s->chances.count, s->markings.items, s->chances.items};
    forget(s);
    return FMSS_OK;
}

fmss_status settle_within(settler *s, const uint64_t *scope, const uint64_t *marking,
                          settled_markings *out)
{
    const size_t width = s->layout->width;
    if (s->markings.count > MOST_REMEMBERED)
        forget(s);
    for (size_t w = 0; w < width; w++)
        s->way[w] = marking[w] & scope[w];
    const uint32_t number = key_set_intern(&s->known, s->way);
    if (number == NO_KEY)
        return OUT_OF_MEMORY(s->error);
    if (number == s->ends.count) {
        TRY(follow_ways(s, false));
        APPEND(s->ends, s->chances.count, s->memory, s->error);
    }
    const size_t first = number == 0 ? 0 : s->ends.items[number - 1];
    const size_t count = s->ends.items[number] - first;
    if (!LIST_RESERVE(s->answer, count * width, s->memory))
        return OUT_OF_MEMORY(s->error);
    for (size_t i = 0; i < count; i++)
        for (size_t w = 0; w < width; w++)
            s->answer.items[i * width + w] =
                (marking[w] & ~scope[w]) + s->markings.items[(first + i) * width + w];
    *out = (settled_markings){count, s->answer.items, s->chances.items + first};
    return FMSS_OK;
}
