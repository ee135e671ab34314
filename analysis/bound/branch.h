/* Branch and bound over a face: the proof that no point of it passes the best one known. */
#ifndef FMSS_ANALYSIS_BOUND_BRANCH_H
#define FMSS_ANALYSIS_BOUND_BRANCH_H

#include "analysis/bound/face.h"

typedef struct bracket {
    double attained, safe;
    double doubt; /* Of a formula at the attained end. No proof can close a gap within that. */
} bracket;

/* Whether a safe end is within the workspace's tolerance of the attained one. */
bool bracket_is_closed(const evaluator *f, bracket ends);

/* Goes downhill from the face's point, which is the peak, and moves on to any better point that
 * turns up. It stops once the bracket is closed, or the workspace's effort is spent, of which it
 * gets more if it `cancels`, as a bound_request may. */
fmss_status face_prove(const face *free, size_t when, size_t which, bool cancels, arena *scratch,
                       bracket *ends);

#endif
