/* How a crisp value is bound so that a derivative by it can be read, at the peaks alone. */
#ifndef FMSS_MODEL_BIND_SLOPE_H
#define FMSS_MODEL_BIND_SLOPE_H

#include "model/bind/binder.h"

/* Makes the value `*e` hang on a new unknown, by which its slope is 1 and whose peak leaves it as
 * it is. The unknown stays at or below `ceiling`. A value of 0, or nearly, gets none. */
fmss_status bind_slope(binder *in, const char *name, double ceiling, expr *e);

/* The same for a rate or an unavailability, if the binder wants slopes and the value is a number.
 */
fmss_status bind_slope_of_number(binder *in, const formula *value, double ceiling, expr *e);

/* Makes the unknown `*e` of a literal follow that literal's peak, as its `arguments` move. */
fmss_status follow_arguments(binder *in, const token *literal, const operand *arguments,
                             place where, expr *e);

#endif
