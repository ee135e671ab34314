/* Bounds by subject, time and level. They are what analyses give each other. */
#ifndef FMSS_ANALYSIS_GRID_H
#define FMSS_ANALYSIS_GRID_H

#include "base/arena.h"
#include "fuzzy/interval.h"
#include "measure/caveat.h"

enum {
    MOST_ROWS = 10000000
};

/* The values of an unknown at the two points that attain a pair of bounds. */
typedef struct witness_pair {
    size_t unknown;
    double at[2];
} witness_pair;

typedef struct cell {
    interval range;
    caveat caveats;
    uint32_t witness_count;
    const witness_pair *witnesses;
    double error; /* If it is sampled. */

    /* If it is searched, and they are known: ends that no point of the box passes. */
    bool has_safe_ends;
    interval safe;
} cell;

/* What is proved to enclose a cell's true bounds. */
static inline interval cell_safe_ends(const cell *bounds)
{
    if (!(bounds->caveats & (SEARCHED | SAMPLED)))
        return bounds->range;
    return bounds->has_safe_ends ? bounds->safe : WHOLE_LINE;
}

/* Adds the caveats of something that it rests on. If that was searched, its proof is void. */
static inline void cell_inherit(cell *bounds, caveat caveats)
{
    bounds->caveats = caveat_join(bounds->caveats, caveats);
    bounds->has_safe_ends = bounds->has_safe_ends && !(caveats & SEARCHED);
}

/* Its range in order, since two routes to one number may differ in the last digit. */
static inline interval cell_ends(const cell *bounds)
{
    const interval range = bounds->range;
    return (interval){lesser(range.low, range.high), greater(range.low, range.high)};
}

/* Its safe ends, no further out than the limits of its quantity, and never inside its range. */
interval cell_safe_within(const cell *bounds, interval limits);

typedef struct grid {
    size_t subject_count, time_count, level_count;
    cell *cells;
} grid;

static inline cell *grid_at(const grid *table, size_t subject, size_t time, size_t level)
{
    return &table->cells[(subject * table->time_count + time) * table->level_count + level];
}

static inline size_t grid_size(const grid *table)
{
    return table->subject_count * table->time_count * table->level_count;
}

/* Refuses more than MOST_ROWS. */
fmss_status check_row_count(double count, fmss_error *error);

/* Gives zeroed cells to a grid that has its counts. */
fmss_status grid_allocate(grid *table, arena *memory, fmss_error *error);

/* Whether an upper bound passes 1 by more than rounding. */
bool grid_passes_one(const grid *table);

#endif
