/* Cuts a part of a face down to the points that can matter, by all that does not hang on the best
 * point so far: its unit sums, the axes whose extremes lie at their ends, and its blocks. */
#ifndef FMSS_ANALYSIS_BOUND_NARROWING_H
#define FMSS_ANALYSIS_BOUND_NARROWING_H

#include "analysis/bound/face.h"
#include "analysis/bound/linear.h"
#include "analysis/bound/sub_boxes.h"

typedef struct face_narrower {
    const face *free;
    bool *endwise; /* For each axis: only its ends count. */
    size_t
        *blocks; /* For each axis, the first that a row of parts with shared unknowns ties it to. */
    double *falls;
    interval *slopes;
} face_narrower;

fmss_status narrower_open(const face *free, double time, arena *memory, face_narrower *out);

typedef enum box_finding {
    BOX_EMPTY,
    BOX_UNCENTRED, /* No point of it was found to meet the unit sums. */
    BOX_CENTRED
} box_finding;

/* Narrows a box, and moves its centre to a point that counts. The face then stands at both. */
fmss_status narrow_and_centre(const face_narrower *n, const sub_box *b, box_finding *out);

/* Says whether anything is left. */
bool narrow_to_ends(const face_narrower *n, interval *box);

/* For a cost over the box that the face stands at: tightens its slopes by the unit sums. */
fmss_status allow_for_sums(const face_narrower *n, const linear_form *cost);

/* For a cost whose slopes hold for each block alone: keeps only where a block may do better than at
 * its centre. That may raise the least cost by `slack`. */
void narrow_blocks(const face_narrower *n, const linear_form *cost, double slack);

#endif
