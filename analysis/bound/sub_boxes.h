/* The parts of a box that a branch and bound has yet to settle. */
#ifndef FMSS_ANALYSIS_BOUND_SUB_BOXES_H
#define FMSS_ANALYSIS_BOUND_SUB_BOXES_H

#include "base/arena.h"
#include "fuzzy/interval.h"

typedef struct sub_box {
    double bound;  /* No point of it costs less. */
    interval *box; /* For each axis, as is the centre. */
    double *centre;
} sub_box;

/* Start from the first three fields, and an infinite `dropped`. */
typedef struct sub_boxes {
    size_t axis_count;
    arena *memory;
    fmss_error *error;

    double dropped; /* The least bound of all that was set aside. */
    LIST(sub_box) heap;
    LIST(sub_box) spare;
} sub_boxes;

/* Gives it room, which may have been another's. */
fmss_status sub_box_new(sub_boxes *all, sub_box *out);

fmss_status sub_box_push(sub_boxes *all, sub_box next);

/* The least bound of those that were pushed; infinite if none is left. */
double sub_box_least(const sub_boxes *all);

/* Takes out the one that has that bound. */
sub_box sub_box_pop(sub_boxes *all);

/* Sets aside one that was taken out. */
fmss_status sub_box_drop(sub_boxes *all, sub_box done, double bound);

#endif
