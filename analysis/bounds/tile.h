/* A tile is one level, some times and some subjects. It composes and plans once for all its times,
 * and its chain solver serves them all from one integration. */
#ifndef FMSS_ANALYSIS_BOUNDS_TILE_H
#define FMSS_ANALYSIS_BOUNDS_TILE_H

#include "analysis/bounds/bounds.h"

/* What is to be bounded. It has one of the first three. */
typedef struct bounding {
    const objective *goals;      /* One for each subject. */
    const expectation *composed; /* Of `measured`, for all levels. */
    reward measured;             /* Composed at each level. Each of its numbers is a subject. */
    const trend *trends;         /* Of `measured`, at every level; or NULL. */
    bool over_time;              /* The mean over [0, t] takes the place of the value at t. */
    grid *out;
    const point_reader *reader; /* Takes the place of the grid's cells. */
} bounding;

typedef struct tile {
    const bounding *work;
    size_t level, first_time, time_count, first_subject, subject_count;
} tile;

/* A tile of a gauge has all its subjects. */
fmss_status tile_bound(worker *w, tile part);

#endif
