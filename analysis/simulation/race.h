/* The earliest of some times, each of which may change. */
#ifndef FMSS_ANALYSIS_SIMULATION_RACE_H
#define FMSS_ANALYSIS_SIMULATION_RACE_H

#include "base/arena.h"
#include "fuzzy/interval.h"

#define NEVER ((double)INFINITY)

/* A binary tree from 1 on, whose leaves are the entrants' times. */
typedef struct race {
    size_t first_leaf;
    double *times;
} race;

/* It must be cleared before use. */
static inline fmss_status race_open(size_t count, arena *memory, race *out, fmss_error *error)
{
    for (out->first_leaf = 1; out->first_leaf < count;)
        out->first_leaf *= 2;
    ALLOCATE(out->times, 2 * out->first_leaf, memory, error);
    return FMSS_OK;
}

static inline void race_clear(const race *r)
{
    for (size_t at = 1; at < 2 * r->first_leaf; at++)
        r->times[at] = NEVER;
}

static inline void race_set(const race *r, size_t entrant, double time)
{
    for (size_t at = r->first_leaf + entrant; at > 0 && r->times[at] != time; at /= 2) {
        r->times[at] = time;
        time = lesser(time, r->times[at ^ 1]);
    }
}

static inline double race_time(const race *r, size_t entrant)
{
    return r->times[r->first_leaf + entrant];
}

static inline double race_earliest(const race *r)
{
    return r->times[1];
}

/* Of several, the first. */
static inline size_t race_winner(const race *r)
{
    size_t at = 1;
    while (at < r->first_leaf)
        at = 2 * at + (r->times[2 * at + 1] < r->times[2 * at]);
    return at - r->first_leaf;
}

#endif
