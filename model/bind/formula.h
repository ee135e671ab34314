/* Turns a formula into an expression, by running its tokens on a stack. */
#ifndef FMSS_MODEL_BIND_FORMULA_H
#define FMSS_MODEL_BIND_FORMULA_H

#include "model/bind/binder.h"

/* The symbols that the formula names must be bound. Each call makes new unknowns. The domain is
 * not yet checked, since a user of the value may guard it. */
fmss_status bind_formula(binder *in, const formula *value, expr *out, risk *danger);

/* Binds the arguments of a value that is one distribution, each as a scenario widens it. */
fmss_status bind_arguments(binder *in, const formula *value, expr arguments[2]);

/* Binds a parameter or a definition, which then stands for its value. */
fmss_status bind_named_value(binder *in, size_t owner);

/* Binds a value, and refuses it unless it is defined and finite all over the supports. One that
 * has a clock need only be defined. */
fmss_status bind_finite(binder *in, const formula *value, expr *out);

/* The second half of that, for a value that is bound as `e`. */
fmss_status check_finite(binder *in, const formula *value, expr e, risk danger);

/* What arithmetic may leave of an exact 0 or 1. */
#define PROBABILITY_ROUNDING 1e-12

/* Binds one probability, and refuses it unless it lies in [0, 1] but for rounding. */
fmss_status bind_probability(binder *in, const formula *value, expr *out);

/* Binds a number of things, which is crisp and whole. */
fmss_status bind_whole(binder *in, const formula *value, const char *what, size_t *number);

/* Binds a length of time, which is crisp and above 0. */
fmss_status bind_length(binder *in, const formula *value, const char *what, double *length);

#endif
