/* Sweeps of Gauss and Seidel soon settle how time is shared among states that fast edges join, and
 * hardly ever how it is shared between such basins. So each basin becomes one state of a coarser
 * chain, whose answer rescales it. */
#include "markov/joint/multilevel.h"

#include <string.h>

#include "markov/joint/band.h"

/* Keeps every state a share of its basin. */
static const double LEAST_TIME = 1e-250;

/* Sweeps alone will do where each jump leaks at least this share. */
static const double AMPLE_LEAK = 0.2;

enum {
    CHEAP_WORK_AN_EDGE = 30
};
#define NO_BASIN UINT32_MAX

typedef struct level {
    const leaky_chain *q;
    double shift;
    const double *start;
    double *x;
} level;

typedef struct basins {
    size_t count;
    uint32_t *of;             /* For each state. */
    uint32_t *first, *member; /* The states, basin by basin. */
} basins;

static void settle(const level *at, size_t state)
{
    const double time = (at->start[state] + leaky_inflow(at->q, at->x, state)) /
                        (at->q->exits[state] + at->q->leaks[state] + at->shift);
    at->x[state] = time < LEAST_TIME ? LEAST_TIME : time;
}

static void sweep(const level *at)
{
    for (size_t state = 0; state < at->q->state_count; state++)
        settle(at, state);
    for (size_t state = at->q->state_count; state-- > 0;)
        settle(at, state);
}

static bool leaks_amply(const level *at)
{
    for (size_t i = 0; i < at->q->state_count; i++)
        if (AMPLE_LEAK * at->q->exits[i] > (1 - AMPLE_LEAK) * (at->q->leaks[i] + at->shift))
            return false;
    return true;
}

/* The target of each state's fastest edge; the state itself if it has none. */
static fmss_status find_drift(const leaky_chain *q, arena *memory, uint32_t **out,
                              fmss_error *error)
{
    double *fastest = NULL;
    ALLOCATE(fastest, q->state_count, memory, error);
    ALLOCATE(*out, q->state_count, memory, error);
    for (uint32_t i = 0; i < q->state_count; i++)
        (*out)[i] = i;
    for (uint32_t to = 0; to < q->state_count; to++)
        for (size_t e = q->first[to]; e < q->first[to + 1]; e++)
            if (q->rates[e] > fastest[q->from[e]]) {
                fastest[q->from[e]] = q->rates[e];
                (*out)[q->from[e]] = to;
            }
    return FMSS_OK;
}

/* A basin is the states whose drift ends in one cycle. */
static void follow_drift(size_t state_count, const uint32_t *drift, basins *out)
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

static fmss_status find_basins(const leaky_chain *q, arena *memory, basins *out, fmss_error *error)
{
    uint32_t *drift = NULL;
    *out = (basins){0};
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

/* The edges between basins, where `fine->x` is each state's share of its basin. */
static fmss_status join_basins(const level *fine, const basins *parts, arena *memory,
                               leaky_chain *out, fmss_error *error)
{
    const leaky_chain *q = fine->q;
    uint32_t *first = NULL;
    uint32_t *from = NULL;
    uint32_t *latest = NULL; /* For each basin, its last edge so far, plus one. */
    uint32_t count = 0;
    const size_t most = parts->count * parts->count < leaky_edge_count(q)
                            ? parts->count * parts->count
                            : leaky_edge_count(q);
    ALLOCATE(first, parts->count + 1, memory, error);
    ALLOCATE(from, most, memory, error);
    ALLOCATE(latest, parts->count, memory, error);
    *out = (leaky_chain){.state_count = parts->count, .first = first, .from = from};
    first[parts->count] = (uint32_t)most;
    TRY(leaky_open(out, memory, error));

    for (size_t to = 0; to < parts->count; first[++to] = count)
        for (size_t m = parts->first[to]; m < parts->first[to + 1]; m++)
            for (size_t e = q->first[parts->member[m]]; e < q->first[parts->member[m] + 1]; e++) {
                const uint32_t source = parts->of[q->from[e]];
                if (source == to)
                    continue;
                if (latest[source] <= first[to]) {
                    from[count] = source;
                    latest[source] = ++count;
                }
                out->rates[latest[source] - 1] += fine->x[q->from[e]] * q->rates[e];
            }
    leaky_sum_exits(out);
    return FMSS_OK;
}

static fmss_status solve_coarse(const level *coarse, arena *memory, fmss_error *error)
{
    const leaky_chain *q = coarse->q;
    const double width = (double)band_width(q);
    band_factors factors;
    if ((double)q->state_count * width * width > CHEAP_WORK_AN_EDGE * (double)leaky_edge_count(q))
        return multilevel_improve(q, coarse->shift, coarse->start, memory, coarse->x, error);
    TRY(band_factor(q, coarse->shift, NULL, memory, &factors, error));
    memcpy(coarse->x, coarse->start, q->state_count * sizeof *coarse->x);
    band_solve(&factors, coarse->x);
    return FMSS_OK;
}

static fmss_status rescale_basins(const level *fine, arena *memory, fmss_error *error)
{
    const size_t n = fine->q->state_count;
    basins parts;
    leaky_chain coarse;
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
        coarse.leaks[parts.of[i]] += fine->x[i] * fine->q->leaks[i];

    TRY(solve_coarse(&(level){&coarse, fine->shift, start, times}, memory, error));
    for (size_t i = 0; i < n; i++)
        fine->x[i] *= times[parts.of[i]];
    return FMSS_OK;
}

fmss_status multilevel_improve(const leaky_chain *q, double shift, const double *start,
                               arena *scratch, double *x, fmss_error *error)
{
    level at = {q, shift, start, NULL};
    at.x = x;
    sweep(&at);
    if (!leaks_amply(&at))
        TRY(rescale_basins(&at, scratch, error));
    sweep(&at);
    return FMSS_OK;
}
