/* Tries points for a measure that has a number for each part, and keeps each number's extremes. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_SURVEY_H
#define FMSS_ANALYSIS_IMPORTANCE_SURVEY_H

#include "base/sort.h"
#include "measure/measure.h"

enum {
    STATIONS = 256 /* Round the loop. */
};

typedef struct part_extremes {
    interval range;
    const double *points[2]; /* At which each end was met. */
    interval on_loop;
    size_t stations[2]; /* Likewise, of the loop alone. */
} part_extremes;

/* It lives in the workspace's task, at its one time. */
typedef struct survey {
    workspace *w;
    const compiled_system *system;
    const interval *box;
    evaluator *f;
    size_t count, part_count; /* Of its numbers, of which the first are those of the parts. */
    part_extremes *found;
    double left;   /* The points that it may still try. */
    size_t shares; /* So many tries of one part count as a point. */

    const double *stations[STATIONS]; /* Those that were tried. */
    size_t station;                   /* The last of those. */
    const double *turns; /* For each unknown, the share of the way at which it changes ends. */
    keyed *order;        /* The parts, by falling importance. */
} survey;

/* Unknown `u` at this share of the way between two points. */
static inline double value_between(const survey *points, const double *from, const double *to,
                                   size_t u, double share)
{
    if (from[u] == to[u])
        return from[u];
    return interval_clamp(points->box[u], (1 - share) * from[u] + share * to[u]);
}

/* A copy that lasts as long as the survey, as each point that is tried must. */
fmss_status survey_copy_point(const survey *points, const double *point, double **out);

/* Moves the point to the unit sums, and records every part's value there. */
fmss_status survey_try(survey *points, double *point);

/* Records one part's value. */
fmss_status survey_try_alone(survey *points, size_t index, const double *point);

#endif
