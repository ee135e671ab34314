/* Where a measure is linear in a single unit's probabilities, and those take their extremes in
 * every direction at a few vertices of the unit's own unknowns, the measure does too. */
#ifndef FMSS_ANALYSIS_BOUND_VERTICES_H
#define FMSS_ANALYSIS_BOUND_VERTICES_H

#include "analysis/bound/face.h"

typedef struct vertex_set {
    const face *free;
    LIST(struct part_vertices) parts;
    struct response *responder; /* The one part whose laws need no list; or NULL. */
    double *best;               /* Room for the face's axes. */
    size_t combinations;
    endwise suffice;
    bool move_rates;
} vertex_set;

/* For the workspace's times. */
fmss_status vertices_list(const face *free, vertex_set *out);

bool vertices_suffice(const vertex_set *vertices, double time);

/* Marks each axis along which the extremes at a time lie at its ends, wherever the others are. */
void mark_endwise_axes(const face *free, double time, bool *endwise_axes);

/* Tries every combination, and leaves the best in the face's point. */
fmss_status vertices_try(const vertex_set *vertices, size_t when, size_t which, double *best);

#endif
