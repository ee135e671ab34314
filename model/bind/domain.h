/* Refuses an expression that has no value somewhere in its box. */
#ifndef FMSS_MODEL_BIND_DOMAIN_H
#define FMSS_MODEL_BIND_DOMAIN_H

#include "model/bind/binder.h"

/* What the operands of an operation bring, and those of an `if`. */
risk risk_of_all(expression_pool *pool, size_t count, const operand *operands);
risk risk_of_choice(expression_pool *pool, const operand *operands);

/* Applies an operation, and adds it to the danger of `out` if it is a hazard. */
fmss_status apply_with_risk(binder *in, application f, const expr *arguments, place where,
                            operand *out);

/* Checks each hazard of the risk, in every joint state and all over the supports. One in the branch
 * of an `if` counts only where that branch is taken. One that has a clock is checked over the
 * stretches of model/bind/stretch.h, and the solver meets the rest. */
fmss_status check_domain(binder *in, risk danger);

/* For a value that is checked only where it is evaluated. A root counts as 0 below 0, which would
 * hide that fault: this leaves the value with none there. */
fmss_status expose_roots(binder *in, risk danger, expr *value);

/* A point at which a value is not what it must be. */
typedef struct lapse {
    bool exists;
    bool near;      /* It only comes so near that a search cannot tell. */
    double by_time; /* For a value with a clock, a time that the point does not lie after. */
} lapse;

/* Looks likewise for a point at which a defined value is below 0; or at 0, if `strictly`. */
fmss_status check_sign(binder *in, expr value, bool strictly, lapse *found);

#endif
