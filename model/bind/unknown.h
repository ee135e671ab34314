/* Makes the unknowns of a system, and keeps uncertainty theory apart from the others. */
#ifndef FMSS_MODEL_BIND_UNKNOWN_H
#define FMSS_MODEL_BIND_UNKNOWN_H

#include "model/bind/binder.h"

fmss_status bind_unknown(binder *in, unknown added, fuzzy_number number, expr *out);

/* These two refuse to put an uncertain value and an unknown of another sort in one model. */

/* The value of a literal with the arguments `x`: a new unknown, unless it has no width. */
fmss_status bind_literal(binder *in, const token *literal, const double *x, const char *name,
                         place where, expr *out);

/* The unavailability of a component that is a subsystem. */
fmss_status bind_subsystem_unknown(binder *in, const system_part *part, expr *out);

#endif
