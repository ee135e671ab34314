/* The state of one search for all components' Birnbaum values, and the moves that it makes. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_SHARED_SEARCH_H
#define FMSS_ANALYSIS_IMPORTANCE_SHARED_SEARCH_H

#include "analysis/importance/birnbaum_solves.h"
#include "analysis/importance/held_measure.h"
#include "base/sort.h"

enum {
    STATIONS = 256 /* Round the loop. */
};

typedef struct extremes {
    interval range;
    const double *points[2]; /* At which each end was met. */
    interval on_loop;
    size_t stations[2]; /* Likewise, of the loop alone. */
} extremes;

typedef struct shared_search {
    const importance_study *asked;
    worker *w;
    size_t time, count;
    held_measure view;
    extremes *found;                  /* For each component, */
    birnbaum_solver *solvers;         /* as are these. */
    const double *stations[STATIONS]; /* Those that were tried. */
    size_t station;                   /* The last of those. */
    const double *turns; /* For each unknown, the share of the way at which it changes ends. */
    keyed *order;        /* The components, by falling importance. */
    double points_left;
    bool enclosed, searched;
} shared_search;

static inline size_t unknown_count(const shared_search *search)
{
    return search->w->study->system->unknowns.count;
}

static inline const system_part *component_at(const shared_search *search, size_t index)
{
    return &search->w->study->system->parts.items[index];
}

/* Unknown `u` at this share of the way between two points. */
static inline double value_between(const shared_search *search, const double *from,
                                   const double *to, size_t u, double share)
{
    if (from[u] == to[u])
        return from[u];
    return interval_clamp(search->w->box[u], (1 - share) * from[u] + share * to[u]);
}

/* A copy that lasts as long as the search, as each point that is tried must. */
fmss_status shared_copy_point(const shared_search *search, const double *point, double **out);

/* Moves the point to the unit sums, and records every component's value there. */
fmss_status shared_try(shared_search *search, double *point);
fmss_status shared_try_peaks(shared_search *search);
fmss_status shared_try_between(shared_search *search, const double *from, const double *to,
                               double share);

/* Records one component's value, by solves of its own. */
fmss_status shared_try_alone(shared_search *search, size_t index, const double *point);

/* Ranks the components, and tries a few stations of a loop through the two points. */
fmss_status loop_go_round(shared_search *search, double *from, double *to);

/* Tries ever nearer neighbours of a component's best station. */
fmss_status loop_close_in(shared_search *search, size_t index, side end);

/* Tries corners by lot, for what neither the loop nor a gradient leads to. */
fmss_status uphill_scout(shared_search *search);

/* Each of these improves one end of one component: toward the corner that its gradient points to,
 * at the ends of each unknown that no gradient speaks for, and then also between those ends. */
fmss_status uphill_leap(shared_search *search, size_t index, side end);
fmss_status uphill_flip(shared_search *search, size_t index, side end);
fmss_status uphill_step_inward(shared_search *search, size_t index, side end);

#endif
