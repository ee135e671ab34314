/* A slope from differences, which tells a smooth measure from one that bends or jumps. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_DIFFERENCES_H
#define FMSS_ANALYSIS_IMPORTANCE_DIFFERENCES_H

#include "analysis/grid.h"

typedef enum slope_kind {
    SLOPE_SMOOTH,
    SLOPE_KINK,     /* Its ends are the slopes on the two sides. */
    SLOPE_JUMP,     /* Likewise, and the measure jumps between them. */
    SLOPE_INSTANT,  /* A jump, where the value moves a maintenance past the time. */
    SLOPE_STAIRS,   /* A mean over many steps. */
    SLOPE_INFINITE, /* A vertical tangent, on one side at least. */
    SLOPE_NONE      /* The value cannot move. */
} slope_kind;

typedef struct found_slope {
    cell found;
    slope_kind kind;
} found_slope;

enum {
    STENCIL = 5, /* The measure at -2, -1, 0, 1 and 2 steps. */
    CENTRE = 2
};

/* A share of a value so small that it passes no step of a measure but one at a tie. */
#define FINEST_STEP 1e-8

/* The step of a stencil that reaches 1 % to each side. */
#define STAIRS_STEP 0.005

/* What is known of the measure beforehand. */
typedef struct smoothness {
    bool stepped; /* It may be a step function of the value. */
    bool flat;    /* It is one. */
    bool stairs;  /* It may have a step for each period of a demand table. */
    double noise; /* The share of it that means nothing. */
} smoothness;

/* From samples `step` apart. One is NaN where the value cannot go. */
found_slope slope_of_samples(smoothness known, const interval samples[STENCIL], double step);

/* The mean slope between the outermost samples, which are far enough apart to span many steps. */
found_slope slope_over_stairs(const interval samples[STENCIL], double step);

typedef struct slope_request {
    smoothness known;
    double size; /* Steps are shares of this. */

    /* Encloses the measure with the value moved by `offset`, or gives NaN. */
    fmss_status (*sample)(void *context, double offset, interval *value);
    void *context;
} slope_request;

/* Takes ever smaller steps, until the measure is smooth or they reach their limit. On stairs,
 * where that finds only a tread or a riser, it gives their mean slope. */
fmss_status slope_by_differences(const slope_request *request, found_slope *out);

#endif
