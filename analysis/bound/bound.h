/* The one routine from a measure and a box to an end of its range.
 *
 *   1. Pin each unknown whose direction is proved. Most boxes are then a point.
 *   2. Bound each module on its own, and hold it at its witness.
 *   3. Go downhill with NLopt, and prove by branch and bound that no point does better.
 *   4. Where that is not asked for or runs out, try all vertices if they suffice; else search from
 *      many starts.
 *
 * A measure that moves in steps with the performances has those split, around these four. So has a
 * formula whose terms are to see the same ones. */
#ifndef FMSS_ANALYSIS_BOUND_BOUND_H
#define FMSS_ANALYSIS_BOUND_BOUND_H

#include "analysis/bound/request.h"

/* Fills `out` for each of the workspace's times in turn, with each of the measure's numbers. It
 * allocates from `memory`, and resets the workspace's scratch. `opened`, unless NULL, gets the
 * evaluator; after a monotone bound that stands at its witness. */
fmss_status bound_measure(workspace *w, const bound_request *request, arena *memory, extremum *out,
                          evaluator **opened);

/* About the products that it would take. */
fmss_status bound_work(workspace *w, const bound_request *request, arena *memory, double *out);

#endif
