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
    grid bounds; /* Of the probabilities, at all the study's levels, once asked for. */
} partition;

typedef struct system_states {
    const circuit *polynomial;
    fmss_row_status status; /* Of the cuts that they were told apart by. */
    partition states;       /* With their performances, by rising mean. */

    /* With their adequacies. They are the states, in the same order, unless a state meets
     * different demands: then it is split by them. */
    partition cases;
    struct share *shares; /* For each case, at all the study's levels, once asked for. */
} system_states;

/* The most states that the study's model may have for a method that needs them. One that nobody
 * asked for is to be quick, and has a lower limit, which may fall once the states are found. */
size_t states_limit(const study *s, bool asked);

/* Finds the study's states, and leaves them NULL if there are more than `limit`. */
fmss_status states_find(study *s, size_t limit);

/* A copy for a study of other times and levels. The sets must have been bounded, or never will be.
 */
system_states states_unbounded(const system_states *found);

/* The bounds on the probabilities of the states or the cases. */
fmss_status states_bound(study *s, partition *sets, const grid **out);

/* The bounds on the probability of each state of each component, in order. */
fmss_status component_states_bound(study *s, const grid **out);

#endif
