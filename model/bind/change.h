/* Gives effect to a scenario's scale and widening of one value. The parameters that the value uses
 * stay as they are for their other users. */
#ifndef FMSS_MODEL_BIND_CHANGE_H
#define FMSS_MODEL_BIND_CHANGE_H

#include "model/bind/binder.h"

/* Whether the value is one literal, whose arguments can take up its scale and its widening. */
bool is_one_unknown(const formula *value);

/* Scales and widens such a value, by its arguments `x`. */
void change_arguments(const formula *value, double *x);

/* Scales and widens any other value, which is bound as `e`. It is widened about what it comes to
 * with each unknown at its peak. */
fmss_status change_expression(binder *in, const formula *value, expr *e);

#endif
