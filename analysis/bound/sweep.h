/* Both bounds of some measures at every time and level, on all threads. */
#ifndef FMSS_ANALYSIS_BOUND_SWEEP_H
#define FMSS_ANALYSIS_BOUND_SWEEP_H

#include "analysis/bound/bound.h"
#include "analysis/bound/boxes.h"
#include "analysis/team.h"

typedef struct sweep {
    const box_table *cuts;
    size_t level_count; /* It covers the first so many. */
    size_t measure_count;
    const measure *const *measures; /* Of one width. Each of their numbers is a subject. */
    bound_depth depth;
    bool with_witnesses;
    double share;      /* Of the work that is left. */
    bool are_many;     /* As in a bound_request, of the measures. */
    bool are_terms;    /* The same, */
    bool cancel;       /* and again. */
    bool share_effort; /* Many measures get the effort of one between them, if that is more. */

    /* From sweep_run: */
    size_t solved_levels;
    extremum *found;
} sweep;

/* The witnesses last until the team is closed. */
fmss_status sweep_run(sweep *job, team *threads, arena *memory);

extremum *sweep_at(const sweep *job, size_t subject, size_t time, size_t level, side end);

/* Runs it, and pairs the ends. */
fmss_status sweep_into_grid(sweep job, team *threads, arena *memory, grid *out);

/* The cell between two ends. Where no one point attains them, it gets no witnesses. */
fmss_status cell_between(const extremum *lower, const extremum *upper, arena *memory, cell *out,
                         fmss_error *error);

#endif
