/* The moves that may be failures somewhere in a box, and the conditions on the performances under
 * which each is one. */
#ifndef FMSS_MEASURE_CONDITIONS_H
#define FMSS_MEASURE_CONDITIONS_H

#include "markov/joint_space.h"
#include "measure/measure.h"

/* That an expression is not negative. It is linear, if the structure only sums and selects. */
typedef struct step_condition {
    tape program; /* Its first output decides, and its second is the same with no jump at a tie. */
    double size;  /* Of the terms that it compares. */
} step_condition;

typedef struct failure_conditions {
    size_t reading_count;
    const part_reading *readings;
    const bool *const *falls; /* For each reading, which transitions may lower the adequacy. */

    /* The rest is set only if the joint states that may work are few. */
    bool listed;
    joint_space space;        /* Its fatal moves are all that may be so. */
    const uint32_t *landings; /* The state to which each leads; `state_count` for any other. */

    /* From 1 for each condition that holds and else 0, to 1 for each of those states that works. */
    tape verdicts;
    const step_condition *conditions; /* For each of its inputs. */
} failure_conditions;

/* For a measure that has steps. It lists up to `most_states`. */
fmss_status conditions_find(const measure *f, scope over, size_t most_states,
                            failure_conditions *out);

/* For a formula that has steps, just the verdicts of its outcomes and their conditions. */
fmss_status conditions_of_outcomes(const measure *f, scope over, failure_conditions *out);

/* At least the frequency at one of the workspace's times: as if every fall were a failure. */
fmss_status most_failures(const failure_conditions *c, scope over, size_t when, double *out);

#endif
