/* The one routine from a measure and a box to an end of its range.
 *
 *   1. Pin each unknown whose direction is proved. Most boxes are then a point.
 *   2. If the extremes over the rest are proved to lie at a few vertices, try them all.
 *   3. Else search with NLopt, and enclose the measure to see how much the search may have missed.
 *
 * A measure that moves in steps with the performances has those sampled, around these three. */
#ifndef FMSS_ANALYSIS_BOUND_BOUND_H
#define FMSS_ANALYSIS_BOUND_BOUND_H

#include "measure/measure.h"

typedef enum bound_depth {
    PIN_ONLY, /* Gives the witness where step 1 finds it, and no value. */
    ATTAINED_END,
    SAFE_END
} bound_depth;

typedef struct bound_request {
    const measure *f;
    const interval *box;
    const caveat *caveats; /* Of each interval of the box; or NULL. */
    side end;
    bound_depth depth;
    arena *witnesses;  /* Where those go; NULL if none are wanted. */
    bool counts_steps; /* Each time is a step of the workspace's monitor. */
} bound_request;

typedef struct setting {
    size_t unknown;
    double value;
} setting;

typedef struct extremum {
    double attained;
    double safe; /* No point of the box passes it. Short of SAFE_END, a search leaves a limit. */
    caveat caveats;
    bool monotone; /* Step 1 was all that it took. */

    /* Where it is attained: the unknowns of the performances, then those of the laws. Any value of
     * the others will do. */
    uint32_t setting_count;
    const setting *witness;
} extremum;

/* Fills `out` for each of the workspace's times in turn, with each of the measure's numbers. It
 * allocates from `memory`, and resets the workspace's scratch. `opened`, unless NULL, gets the
 * evaluator; after a monotone bound that stands at its witness. */
fmss_status bound_measure(workspace *w, const bound_request *request, arena *memory, extremum *out,
                          evaluator **opened);

/* Moves a point to a witness. */
static inline void go_to_witness(const extremum *found, double *point)
{
    for (size_t i = 0; i < found->setting_count; i++)
        point[found->witness[i].unknown] = found->witness[i].value;
}

/* About the products that it would take. */
fmss_status bound_work(workspace *w, const bound_request *request, arena *memory, double *out);

#endif
