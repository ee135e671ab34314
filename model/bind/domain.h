/* Refuses an expression that has no value somewhere in its box. */
#ifndef FMSS_MODEL_BIND_DOMAIN_H
#define FMSS_MODEL_BIND_DOMAIN_H

#include "model/system.h"

/* An operation that has no value for some arguments within their enclosures. */
typedef struct hazard {
    expr node;
    expr marker; /* It stands for this one writing of the node, in a risk. */
    place where;
} hazard;

/* Start from the first two fields. */
typedef struct hazard_list {
    expression_pool *pool;
    const compiled_system *system; /* That has the unknowns. */
    LIST(hazard) all;
    double cycle; /* The age that a clock cannot pass, in what is checked next; or 0. */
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
 * for every unknown. One in the branch of an `if` counts only where that branch is taken. One that
 * has a clock is checked over the stretches of model/bind/stretch.h, and the solver meets the rest.
 */
fmss_status check_domain(const hazard_list *hazards, risk danger, const interval *box,
                         fmss_error *error);

/* A point at which a value is not what it must be. */
typedef struct lapse {
    bool exists;
    bool near;      /* It only comes so near that a search cannot tell. */
    double by_time; /* For a value with a clock, a time that the point does not lie after. */
} lapse;

/* Looks likewise for a point at which a value that is defined is below 0; or at 0, if `strictly`.
 */
fmss_status check_sign(const hazard_list *hazards, expr value, bool strictly, const interval *box,
                       lapse *found, fmss_error *error);

#endif
