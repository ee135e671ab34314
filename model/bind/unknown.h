/* Makes the unknowns of a system, and keeps uncertainty theory apart from the others. */
#ifndef FMSS_MODEL_BIND_UNKNOWN_H
#define FMSS_MODEL_BIND_UNKNOWN_H

#include "model/bind/binder.h"

fmss_status bind_unknown(binder *in, unknown added, fuzzy_number number, expr *out);

/* Starts a scenario's unknowns with all those of its base case. */
fmss_status list_shared_unknowns(binder *in);

/* These three refuse to put an uncertain value and an unknown of another sort in one model. */

/* A literal of `value`, with the arguments `x`: a new unknown, unless it has no width or is a
 * multiple of one that the base case shares. */
fmss_status bind_literal(binder *in, const formula *value, const token *literal, const double *x,
                         const char *name, expr *out);

/* The variable that is written as `value`. A scenario's has the number of the base case's. */
fmss_status bind_random_unknown(binder *in, const formula *value, unknown added, distribution law,
                                expr *out);

/* The unavailability of a component that is a subsystem, which joins those of the system. */
fmss_status bind_subsystem_unknown(binder *in, size_t owner, expr *out);

/* ---- Crisp values, bound so that a derivative by them can be read at the peaks --------------- */

/* Makes the value `*e` hang on a new unknown, by which its slope is 1 and whose peak leaves it as
 * it is. The unknown stays at or below `ceiling`. A value of 0, or nearly, gets none. */
fmss_status bind_slope(binder *in, const char *name, double ceiling, expr *e);

/* The same for a rate or an unavailability that is a number, if the binder wants slopes. */
fmss_status bind_slope_of_number(binder *in, const formula *value, double ceiling, expr *e);

/* Makes the unknown `*e` of a literal follow that literal's peak, as its `arguments` move. */
fmss_status follow_arguments(binder *in, const token *literal, const operand *arguments,
                             place where, expr *e);

#endif
