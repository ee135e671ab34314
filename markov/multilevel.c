#include "markov/multilevel.h"

#include <string.h>

#include "base/count.h"
#include "markov/elimination.h"

enum {
    CHEAP_WORK = 15 /* Of the elimination of a coarse chain, for each transition. */
};

/* Sweeps alone will do where each jump kills at least this share. */
static const double AMPLE_KILLING = 0.2;

#define NO_BASIN UINT32_MAX

typedef struct basin_partition {
    size_t count;
    uint32_t *of;             /* For each state. */
    uint32_t *first, *member; /* The states, basin by basin. */
} basin_partition;

static void settle(const multilevel_stage *at, size_t state)
{
    const generator *q = at->q;
    double inflow = at->start[state];
    for (size_t e = q->first_into[state]; e < q->first_into[state + 1]; e++)
        inflow += at->x[q->transitions[e].from] * q->rates[e];
    const double time = inflow / (q->exits[state] + at->shift);
    at->x[state] = time < LEAST_TIME ? LEAST_TIME : time;
}

static void sweep(const multilevel_stage *at)
{
    for (size_t state = 0; state < at->q->state_count; state++)
        settle(at, state);
    for (size_t state = at->q->state_count; state-- > 0;)
        settle(at, state);
}

static bool kills_amply(const multilevel_stage *at)
{
    for (size_t i = 0; i < at->q->state_count; i++)
        if (AMPLE_KILLING * (at->q->exits[i] + at->shift) > at->q->killing[i] + at->shift)
            return false;
    return true;
}

/* The target of each state's fastest transition; the state itself if it has none. */
static fmss_status find_drift(const generator *q, arena *memory, uint32_t **out, fmss_error *error)
{
    double *fastest = NULL;
    ALLOCATE(fastest, q->state_count, memory, error);
    ALLOCATE(*out, q->state_count, memory, error);
    for (uint32_t i = 0; i < q->state_count; i++)
        (*out)[i] = i;
    for (size_t e = 0; e < q->transition_count; e++)
        if (q->rates[e] > fastest[q->transitions[e].from]) {
            fastest[q->transitions[e].from] = q->rates[e];
            (*out)[q->transitions[e].from] = q->transitions[e].to;
        }
    return FMSS_OK;
}

/* A basin is the states whose drift ends in one cycle. */
static void follow_drift(size_t state_count, const uint32_t *drift, basin_partition *out)
{
    memset(out->of, 0xff, state_count * sizeof *out->of);
    for (size_t state = 0; state < state_count; state++) {
        const uint32_t fresh = (uint32_t)out->count;
        size_t at = state;
        for (; out->of[at] == NO_BASIN; at = drift[at])
            out->of[at] = fresh;
        const uint32_t met = out->of[at];
        out->count += met == fresh;
        for (at = state; met != fresh && out->of[at] == fresh; at = drift[at])
            out->of[at] = met;
    }
}

static fmss_status find_basins(const generator *q, arena *memory, basin_partition *out,
                               fmss_error *error)
{
    uint32_t *drift = NULL;
    *out = (basin_partition){0};
    TRY(find_drift(q, memory, &drift, error));
    ALLOCATE(out->of, q->state_count, memory, error);
    follow_drift(q->state_count, drift, out);

    ALLOCATE(out->first, out->count + 2, memory, error);
    out->member = drift;
    for (size_t i = 0; i < q->state_count; i++)
        out->first[out->of[i] + 2]++;
    for (size_t b = 0; b < out->count; b++)
        out->first[b + 2] += out->first[b + 1];
    for (uint32_t i = 0; i < q->state_count; i++)
        out->member[out->first[out->of[i] + 1]++] = i;
    return FMSS_OK;
}

/* The transitions between basins, where `fine->x` is each state's share of its basin. */
static fmss_status join_basins(const multilevel_stage *fine, const basin_partition *parts,
                               arena *memory, generator *out, fmss_error *error)
{
    const generator *q = fine->q;
    uint32_t *first = NULL;
    transition *moves = NULL;
    uint32_t *latest = NULL; /* For each basin, its last transition so far, plus one. */
    uint32_t count = 0;
    const size_t most = lesser_size(parts->count * parts->count, q->transition_count);
    ALLOCATE(first, parts->count + 1, memory, error);
    ALLOCATE(moves, most, memory, error);
    ALLOCATE(latest, parts->count, memory, error);
    *out = (generator){.state_count = parts->count,
                       .transition_count = most,
                       .transitions = moves,
                       .first_into = first};
    TRY(generator_allocate(out, memory, error));

    for (size_t to = 0; to < parts->count; first[++to] = count)
        for (size_t m = parts->first[to]; m < parts->first[to + 1]; m++)
            for (size_t e = q->first_into[parts->member[m]];
                 e < q->first_into[parts->member[m] + 1]; e++) {
                const uint32_t source = parts->of[q->transitions[e].from];
                if (source == to)
                    continue;
                if (latest[source] <= first[to]) {
                    moves[count] = (transition){source, (uint32_t)to};
                    latest[source] = ++count;
                }
                out->rates[latest[source] - 1] += fine->x[q->transitions[e].from] * q->rates[e];
            }
    out->transition_count = count;
    return FMSS_OK;
}

static fmss_status solve_coarse(const multilevel_stage *coarse, arena *memory, fmss_error *error)
{
    const generator *q = coarse->q;
    elimination factors;
    TRY(elimination_open(q, memory, &factors, error));
    if (factors.work > CHEAP_WORK * (double)q->transition_count)
        return multilevel_improve(coarse, memory, error);
    TRY(elimination_factor(&factors, coarse->shift, error));
    memcpy(coarse->x, coarse->start, q->state_count * sizeof *coarse->x);
    elimination_sojourns(&factors, coarse->x);
    return FMSS_OK;
}

fmss_status multilevel_rescale(const multilevel_stage *fine, arena *memory, fmss_error *error)
{
    const size_t n = fine->q->state_count;
    basin_partition parts;
    generator coarse;
    double *start = NULL;
    double *times = NULL;
    TRY(find_basins(fine->q, memory, &parts, error));
    ALLOCATE(start, parts.count, memory, error);
    ALLOCATE(times, parts.count, memory, error);
    for (size_t i = 0; i < n; i++) {
        start[parts.of[i]] += fine->start[i];
        times[parts.of[i]] += fine->x[i];
    }
    for (size_t i = 0; i < n; i++)
        fine->x[i] /= times[parts.of[i]];
    TRY(join_basins(fine, &parts, memory, &coarse, error));
    for (size_t i = 0; i < n; i++)
        coarse.killing[parts.of[i]] += fine->x[i] * fine->q->killing[i];
    generator_sum_exits(&coarse);

    TRY(solve_coarse(&(multilevel_stage){&coarse, fine->shift, start, times}, memory, error));
    for (size_t i = 0; i < n; i++)
        fine->x[i] *= times[parts.of[i]];
    return FMSS_OK;
}

fmss_status multilevel_improve(const multilevel_stage *at, arena *memory, fmss_error *error)
{
    sweep(at);
    if (!kills_amply(at))
        TRY(multilevel_rescale(at, memory, error));
    sweep(at);
    return FMSS_OK;
}
