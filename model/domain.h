/* Refuses an expression that has no value somewhere in its box. */
#ifndef FMSS_MODEL_DOMAIN_H
#define FMSS_MODEL_DOMAIN_H

#include "model/problem.h"

/* An operation that has no value for some arguments within their enclosures. */
typedef struct hazard {
    expr node;
    expr marker; /* It stands for this one writing of the node, in a risk. */
    place where;
} hazard;

/* Start from {.bound = a problem}. */
typedef struct hazard_list {
    problem *bound;
    LIST(hazard) all;
} hazard_list;

/* The hazards that a value was written with, under the `if`s that guard them. The value's own
 * expression will not do, as it drops what cannot matter: max(5, sqrt(x)) may be just 5. */
typedef struct risk {
    bool exists;
    expr markers;
} risk;

#define NO_RISK ((risk){0})

risk risk_of_both(expression_pool *pool, risk a, risk b);
risk risk_of_choice(expression_pool *pool, expr test, risk if_true, risk if_false);

/* Applies an operation, and adds it to `danger` if it is a hazard. */
fmss_status apply_with_risk(hazard_list *hazards, application f, const expr *arguments, place where,
                            expr *out, risk *danger, fmss_error *error);

/* Checks each hazard of the risk, in every joint state and all over `box`, which has an interval
 * for every unknown. One in the branch of an `if` counts only where that branch is taken. */
fmss_status check_domain(const hazard_list *hazards, risk danger, const interval *box,
                         fmss_error *error);

#endif
