/* The least and greatest of some estimates over the values that all their draws share. Every try
 * uses the same random numbers, so a difference between two is far surer than either. */
#ifndef FMSS_ANALYSIS_SAMPLING_HELD_SEARCH_H
#define FMSS_ANALYSIS_SAMPLING_HELD_SEARCH_H

#include "analysis/sampling/tally.h"

typedef struct held_search {
    size_t count;        /* Of the values. */
    size_t width;        /* Of the estimates of each end. */
    const bool *is_free; /* For each value, whether its cut has a width. */

    /* Estimates both ends, with each value at a place from 0 to 1 in its cut. */
    fmss_status (*sample)(void *context, const double *places, estimate *const ends[2]);
    void *context;
    arena *memory;
    fmss_error *error;
} held_search;

/* Adds `share` times the least that it finds of each lower end, and the greatest of each upper one,
 * to `sums`; and their errors likewise. */
fmss_status held_search_add(const held_search *search, double share, estimate *const sums[2]);

#endif
