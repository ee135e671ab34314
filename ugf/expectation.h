/* One bound of a measure at one level, as a polynomial in the state probabilities. */
#ifndef FMSS_UGF_EXPECTATION_H
#define FMSS_UGF_EXPECTATION_H

#include "expr/expression.h"
#include "fuzzy/trend.h"
#include "ugf/circuit.h"
#include "ugf/reward.h"

/* Draws of the unknowns that are random, over which the measure is summed. With none, the
 * expectation is empty, but for its inputs and their ranks, which hold for any draw. */
typedef struct draws {
    const bool *drawn; /* For each unknown. */
    size_t count;
    const double *values; /* For each draw, one for each unknown. */
} draws;

/* An unknown that counts only where it is what some others leave of a total. */
typedef struct remainder_rule {
    size_t unknown;
    double total;
    LIST(size_t) others;
} remainder_rule;

typedef LIST(remainder_rule) remainder_list;

typedef struct expectation_request {
    const expression_pool *pool;
    reward measured;
    size_t unknown_count;
    const interval *box;
    side end;      /* Each joint state counts with its own least or greatest value over the box. */
    bool as_found; /* One that escapes a proof is then the furthest found, and not a safe one. */
    monitor *watch;
    size_t budget;       /* About the number of terms past which they are rounded outward; 0 for the
                            usual. */
    const draws *pilot;  /* May be NULL. */
    const trend *trends; /* What is known already of how each unknown moves the root; or NULL. */

    /* The witness leaves their unknowns out, and may have the others where nothing is left that
     * lies in the box. */
    remainder_list remainders;
} expectation_request;

typedef struct expectation {
    objective goal;
    const size_t *lengths; /* For each threshold, how many of the goal's first slots count. */

    /* For each unknown, a value at which every joint state takes that end, or NaN if any will do.
     */
    const double *witness;
    bool conflict; /* No such point is known: two states pull apart, or an end is only safe. */
    bool rounded;  /* Performances were rounded toward that end. */

    double cost; /* Of composing it and of one pass, in products. */
} expectation;

/* The objective of one of the reward's numbers. */
static inline objective expectation_goal(const expectation *composed, size_t which)
{
    objective goal = composed->goal;
    goal.count = composed->lengths == NULL ? goal.count : composed->lengths[which];
    return goal;
}

fmss_status ugf_expectation(const expectation_request *request, arena *memory, expectation *out,
                            fmss_error *error);

typedef struct furthest_state {
    double value;  /* No joint state passes it at any point, unless ends are taken as found. */
    bool attained; /* One reaches it, */
    const double *witness; /* at this point, as above; or NULL if that is not known. */
} furthest_state;

/* That end of the root over all joint states. */
fmss_status ugf_extreme(const expectation_request *request, arena *memory, furthest_state *out,
                        fmss_error *error);

#endif
