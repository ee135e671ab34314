/* What a bound is asked for, and what it gives. */
#ifndef FMSS_ANALYSIS_BOUND_REQUEST_H
#define FMSS_ANALYSIS_BOUND_REQUEST_H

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
    bool one_of_many;  /* It is proved with about the work that a search of it takes. */
    size_t set_size;   /* Unless 0: a set of so few shares the effort of one bound instead. */
    bool
        is_term; /* It only goes into a sum, so a large chain need not give it digits of its own. */
    bool
        cancels; /* Its terms nearly cancel, and their enclosures do not. A proof gets more work. */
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

/* The bound of a measure that has no steps to take, at `count` of the workspace's times. */
typedef fmss_status (*law_bounder)(workspace *w, const bound_request *request, size_t first,
                                   size_t count, arena *memory, extremum *out, evaluator **opened);

/* As bound_measure. */
typedef fmss_status (*measure_bounder)(workspace *w, const bound_request *request, arena *memory,
                                       extremum *out, evaluator **opened);

/* Moves a point to a witness. */
static inline void go_to_witness(const extremum *found, double *point)
{
    for (size_t i = 0; i < found->setting_count; i++)
        point[found->witness[i].unknown] = found->witness[i].value;
}

#endif
