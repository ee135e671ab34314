/* One bound of a measure at one level, as a polynomial in the state probabilities. */
#ifndef FMSS_UGF_EXPECTATION_H
#define FMSS_UGF_EXPECTATION_H

#include "base/monitor.h"
#include "expr/expression.h"
#include "fuzzy/number.h"
#include "fuzzy/trend.h"
#include "solver/range.h"
#include "ugf/circuit.h"

/* The mean of an expression over units and unknowns; or, for each of some thresholds, the
 * probability that it reaches that one. */
typedef struct reward {
    expr root;
    size_t threshold_count;
    const double *thresholds;

    /* The root is a sum with no unknowns, whose addends are composed each on its own although they
     * share units. That is quick, but what cancels between them loses its digits. */
    bool by_parts;
} reward;

/* How many numbers it gives. */
static inline size_t reward_width(reward measured)
{
    return measured.threshold_count > 0 ? measured.threshold_count : 1;
}

/* Draws of the unknowns that are random, over which the measure is summed. With none, the
 * expectation is empty, but for its inputs and their ranks, which hold for any draw. */
typedef struct draws {
    const bool *drawn; /* For each unknown. */
    size_t count;
    const double *values; /* For each draw, one for each unknown. */
} draws;

typedef struct expectation_request {
    const expression_pool *pool;
    reward measured;
    size_t unknown_count;
    const interval *box;
    side end; /* Each joint state counts with its own least or greatest value over the box. */
    monitor *watch;
    size_t budget;       /* About the number of terms past which they are rounded outward; 0 for the
                            usual. */
    const draws *pilot;  /* May be NULL. */
    const trend *trends; /* What is known already of how each unknown moves the root; or NULL. */
} expectation_request;

typedef struct expectation {
    objective goal;
    const size_t *lengths; /* For each threshold, how many of the goal's first slots count. */

    /* For each unknown, a value at which every joint state takes that end, or NaN if any will do.
     */
    const double *witness;
    bool conflict; /* There is no such point. */
    bool rounded;  /* Performances were rounded toward that end. */
    bool searched; /* The end of some joint state is not proved. */

    double cost; /* Of composing it and of one pass, in products. */
} expectation;

/* The objective of one of the gauge's numbers. */
static inline objective expectation_goal(const expectation *composed, size_t which)
{
    objective goal = composed->goal;
    goal.count = composed->lengths == NULL ? goal.count : composed->lengths[which];
    return goal;
}

fmss_status ugf_expectation(const expectation_request *request, arena *memory, expectation *out,
                            fmss_error *error);

/* That end of the root over all joint states. */
fmss_status ugf_extreme(const expectation_request *request, arena *memory, extreme *out,
                        fmss_error *error);

/* For a gauge with thresholds, and with no box: the mean over all levels, from the level at
 * which each joint state crosses each threshold. It has no ranks and no witness, and no polynomial
 * either if the states are too many to list. */
fmss_status ugf_mean_over_levels(const expectation_request *request, const fuzzy_number *numbers,
                                 arena *memory, expectation *out, fmss_error *error);

#endif
