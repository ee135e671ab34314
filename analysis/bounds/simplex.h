/* Fuzzy probabilities that are each an unknown of their own: a box, cut by the unit sum. */
#ifndef FMSS_ANALYSIS_BOUNDS_SIMPLEX_H
#define FMSS_ANALYSIS_BOUNDS_SIMPLEX_H

#include "analysis/bounds/plan.h"

/* Whether the member's initial probabilities have that form, with unknowns that nothing else has.
 */
bool simplex_suits(const study *s, const member *part);

/* Puts in the member's point the probabilities that lean furthest toward one end of its order. */
void simplex_lean(member *part, side end);

/* Adds to the member's vertices each vertex of the cut box, with the other inputs as in `base`.
 * Sets `*listed` to false if they are too many. */
fmss_status simplex_vertices(member *part, const double *base, arena *memory, bool *listed,
                             fmss_error *error);

#endif
