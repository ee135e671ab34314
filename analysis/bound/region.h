/* The performances of a box at which some conditions hold and some others fail. */
#ifndef FMSS_ANALYSIS_BOUND_REGION_H
#define FMSS_ANALYSIS_BOUND_REGION_H

#include "measure/conditions.h"

/* What all regions of one box have in common. Set the first four fields. */
typedef struct region_maker {
    const compiled_system *system;
    const failure_conditions *failures;
    arena *memory;
    fmss_error *error;

    LIST(size_t) axes; /* The unknowns of the performances that have a width. */
    size_t *places;    /* Of each such unknown among them. */
    arena *scratch;
} region_maker;

/* What is known of a condition, as two bits. */
typedef enum truth {
    IN_DOUBT,
    HOLDS,
    FAILS
} truth;

typedef struct step_region {
    const interval *box;
    const double *planes; /* For each condition, a linear enclosure over the box. */
    const struct assumption *assumed;
    const uint8_t *truths; /* For each condition. */

    /* For each axis. It lies in the box; and in the region, if all that is assumed is linear. */
    const double *centre;
} step_region;

/* Each of these three gives a region with no box where it is proved to be empty. */
fmss_status region_of_box(region_maker *maker, const interval *box, step_region *out);
fmss_status region_assume(const region_maker *maker, const step_region *whole, size_t which,
                          truth assumed, step_region *out);
fmss_status region_halve(const region_maker *maker, const step_region *whole, size_t u, side half,
                         step_region *out);

/* Whether an assumed condition that is not linear over the box depends on an unknown. */
bool region_bends_with(const region_maker *maker, const step_region *r, size_t u);

#endif
