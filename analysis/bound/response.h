/* A measure is linear in the fuzzy probabilities of a single unit. So with all else held, their
 * best values follow from sorting the states by the gradient: the unit's *response*. */
#ifndef FMSS_ANALYSIS_BOUND_RESPONSE_H
#define FMSS_ANALYSIS_BOUND_RESPONSE_H

#include "analysis/bound/face.h"

typedef struct response response;

bool can_respond(const face *free, const face_part *part);

/* For a part that can, in the evaluator's memory. */
fmss_status response_open(const face *free, const face_part *part, response **out);

/* Puts a vertex of the part's probabilities in the face's point, which `seed` picks. */
void response_start(response *own, uint64_t seed);

/* Puts the best ones there. The point must meet the unit sums. It resets the workspace's scratch.
 */
fmss_status respond(response *own, size_t when, size_t which);

/* Improves on the face's point, where the measure is `*value`: the parts that can take turns to
 * respond, from there and from several vertices. That proves nothing. */
fmss_status responses_improve(const face *free, size_t when, size_t which, double *value);

#endif
