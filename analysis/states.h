/* The system's states: joint states whose performance has the same cut at every level. */
#ifndef FMSS_ANALYSIS_STATES_H
#define FMSS_ANALYSIS_STATES_H

#include "analysis/study.h"
#include "ugf/circuit.h"
#include "ugf/profile.h"

/* Sets of joint states, each with one fuzzy value. */
typedef struct partition {
    size_t count;
    expr *values;
    objective *probabilities;
    grid bounds;    /* Of the probabilities, at all the study's levels, once asked for. */
    bool are_terms; /* They were bounded as such. */
} partition;

typedef struct system_states {
    const circuit *polynomial;
    caveat caveats;   /* Of the cuts that they were told apart by. */
    partition states; /* With their performances, by rising mean. */

    /* With their adequacies. They are the states, in the same order, unless a state meets
     * different demands: then it is split by them. */
    partition cases;
    grid of_parts; /* The bounds on the probabilities of the parts' states, once asked for. */
    struct share *shares; /* For each case, at all the study's levels, once asked for. */

    /* For each state, the least and the greatest of the performances that it merges. */
    const expr *spans[2];
} system_states;

/* The most states that a system may have for a method that needs them. */
size_t states_limit(const compiled_system *system);

/* Finds the study's states, and leaves them NULL if there are more than `limit`. */
fmss_status states_find(study *s, size_t limit);

/* A copy for a study of other times and levels. The sets must have been bounded, or never will be.
 */
system_states states_unbounded(const system_states *found);

#endif
