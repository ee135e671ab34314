/* Explored states come in the order of their distance from the start. So the work on a core need
 * only cover the states up to its horizon. */
#include "markov/sparse/core.h"

#include <string.h>

#include "base/count.h"

enum {
    MOST_SWEEPS = 24,
    OCTAVES = 2048 /* The exponents of a double. */
};

static const double MOST_SHARE = 0.7; /* Of the whole. */

/* Sweeps go on while they raise the count of states that matter by this factor. */
static const double GROWTH = 1.01;

/* A flow of this share of what is allowed leads nowhere that matters. */
static const double TRICKLE = 1e-6;

/* ---- The chain ------------------------------------------------------------------------------- */

static double inflow(const generator *q, const double *times, size_t state)
{
    double sum = 0;
    for (size_t k = q->first_into[state]; k < q->first_into[state + 1]; k++)
        sum += times[q->transitions[k].from] * q->rates[k];
    return sum;
}

static fmss_status admit(chain_core *c, uint32_t state)
{
    APPEND(c->states, state, c->memory, c->error);
    c->numbers[state] = (uint32_t)c->states.count;
    c->horizon = greater_size(c->horizon, greater_size(c->reach[state], state + 1));
    return FMSS_OK;
}

static void find_escapes(const chain_core *c)
{
    const generator *whole = c->whole;
    for (size_t s = 0; s < c->horizon; s++)
        for (size_t k = whole->first_into[s]; c->numbers[s] == 0 && k < whole->first_into[s + 1];
             k++)
            if (c->numbers[whole->transitions[k].from] > 0)
                c->escapes[c->numbers[whole->transitions[k].from] - 1] += whole->rates[k];
}

static void copy_links(chain_core *c, uint32_t *first, transition *moves)
{
    const generator *whole = c->whole;
    uint32_t count = 0;
    for (uint32_t to = 0; to < c->states.count; first[++to] = count) {
        const uint32_t s = c->states.items[to];
        for (uint32_t k = whole->first_into[s]; k < whole->first_into[s + 1]; k++) {
            const uint32_t from = c->numbers[whole->transitions[k].from];
            moves[count] = (transition){from - 1, to};
            c->links[count] = k;
            c->q.rates[count] = whole->rates[k];
            count += from > 0;
        }
        c->q.killing[to] = whole->killing[s] + c->escapes[to];
        c->q.initial[to] = whole->initial[s];
        c->q.exits[to] = whole->exits[s];
        c->q.fastest = greater(c->q.fastest, whole->exits[s]);
    }
    c->q.transition_count = count;
}

static fmss_status build(chain_core *c)
{
    const generator *whole = c->whole;
    const size_t n = c->states.count;
    uint32_t *first = NULL;
    transition *moves = NULL;
    size_t most = 1;
    c->is_whole = c->is_whole || (double)n > MOST_SHARE * (double)whole->state_count;
    c->q = *whole;
    arena_reset(c->built);
    if (c->is_whole)
        return FMSS_OK;
    for (const uint32_t *s = c->states.items; s < c->states.items + n; s++)
        most += whole->first_into[*s + 1] - whole->first_into[*s];
    ALLOCATE(first, n + 1, c->built, c->error);
    ALLOCATE(moves, most, c->built, c->error);
    ALLOCATE(c->links, most, c->built, c->error);
    ALLOCATE(c->escapes, n, c->built, c->error);
    c->q = (generator){n, most, moves, first, .watch = whole->watch, .threads = whole->threads};
    TRY(generator_allocate(&c->q, c->built, c->error));
    find_escapes(c);
    copy_links(c, first, moves);
    return monitor_poll(whole->watch, c->error);
}

fmss_status core_open(const generator *whole, bool is_whole, arena *memory, chain_core *out,
                      fmss_error *error)
{
    *out = (chain_core){whole, *whole, is_whole, .memory = memory, .error = error};
    if (is_whole)
        return FMSS_OK;
    ALLOCATE(out->numbers, 2 * whole->state_count, memory, error);
    ALLOCATE(out->times, whole->state_count, memory, error);
    if ((out->built = arena_nest(memory)) == NULL)
        return OUT_OF_MEMORY(error);
    out->reach = out->numbers + whole->state_count;
    for (size_t k = 0; k < whole->transition_count; k++)
        out->reach[whole->transitions[k].from] = whole->transitions[k].to + 1;
    for (uint32_t s = 0; s < whole->state_count; s++)
        if (whole->initial[s] > 0)
            TRY(admit(out, s));
    return build(out);
}

/* ---- Growth ---------------------------------------------------------------------------------- */

typedef struct outlook {
    chain_core *c;
    double trickle, fading;
    size_t horizon, count; /* Of the states outside that get more than a trickle. */
} outlook;

static inline void look_at(outlook *o, size_t s)
{
    const chain_core *c = o->c;
    if (c->numbers[s] > 0)
        return;
    const double flow = inflow(c->whole, c->times, s);
    const bool matters = flow > o->trickle;
    c->times[s] = matters ? flow / (c->whole->exits[s] + o->fading) : 0;
    o->horizon = matters && c->reach[s] > o->horizon ? c->reach[s] : o->horizon;
    o->count += matters;
}

static fmss_status look_outside(outlook *o)
{
    for (size_t sweeps = 0, before = 0; sweeps < MOST_SWEEPS; sweeps += 2, before = o->count) {
        for (size_t s = 0; s < o->horizon; s++)
            look_at(o, s);
        o->count = 0;
        for (size_t s = o->horizon; s-- > 0;)
            look_at(o, s);
        TRY(monitor_poll(o->c->whole->watch, o->c->error));
        if ((double)(o->count + o->c->states.count) <=
            GROWTH * (double)(before + o->c->states.count))
            break;
    }
    return FMSS_OK;
}

static double flow_at(const outlook *o, size_t s)
{
    return o->c->numbers[s] > 0 ? 0 : o->c->times[s] * (o->c->whole->exits[s] + o->fading);
}

static size_t octave_of(double flow)
{
    uint64_t bits = 0;
    memcpy(&bits, &flow, sizeof bits);
    return (size_t)(bits >> (DBL_MANT_DIG - 1)) % OCTAVES;
}

/* The lowest octave of flows that cannot be left out. */
static size_t choose_octave(const outlook *o, double allowed)
{
    double sums[OCTAVES] = {0};
    size_t highest = 1;
    size_t octave = 1;
    for (size_t s = 0; s < o->horizon; s++)
        if (flow_at(o, s) > 0) {
            sums[octave_of(flow_at(o, s))] += flow_at(o, s);
            highest = greater_size(highest, octave_of(flow_at(o, s)));
        }
    while (octave < highest && (allowed -= sums[octave]) >= 0)
        octave++;
    return octave;
}

fmss_status core_grow(chain_core *c, const double *times, double allowed, double span)
{
    const size_t count = c->states.count;
    outlook o = {c, TRICKLE * allowed, 1 / span, c->horizon, 0};
    for (size_t i = 0; i < count; i++)
        c->times[c->states.items[i]] = times[i];
    TRY(look_outside(&o));
    const size_t octave = choose_octave(&o, allowed);
    for (uint32_t s = 0; s < o.horizon; s++)
        if (octave_of(flow_at(&o, s)) >= octave)
            TRY(admit(c, s));
    c->is_whole = c->states.count == count;
    return build(c);
}

/* ---- Results --------------------------------------------------------------------------------- */

double core_escaped(const chain_core *c, const double *times, const double *costs)
{
    const generator *whole = c->whole;
    double sum = 0;
    for (size_t i = 0; !c->is_whole && costs == NULL && i < c->states.count; i++)
        sum += times[i] * c->escapes[i];
    for (size_t s = 0; !c->is_whole && costs != NULL && s < c->horizon; s++)
        for (size_t k = whole->first_into[s]; c->numbers[s] == 0 && k < whole->first_into[s + 1];
             k++) {
            const uint32_t from = c->numbers[whole->transitions[k].from];
            sum += from > 0 ? times[from - 1] * whole->rates[k] * costs[s] : 0;
        }
    return sum;
}

void core_add_slopes(const chain_core *c, const double *own, double *slopes)
{
    for (size_t k = 0; k < c->q.transition_count; k++)
        slopes[c->is_whole ? k : c->links[k]] += own[k];
    for (size_t i = 0; i < c->q.state_count; i++)
        slopes[c->whole->transition_count + core_state(c, i)] += own[c->q.transition_count + i];
}
