/* Binds the demand. That of a table is its scale times one more component, whose states are the
 * table's distinct values. */
#ifndef FMSS_MODEL_BIND_DEMAND_H
#define FMSS_MODEL_BIND_DEMAND_H

#include "model/bind/binder.h"

/* All symbols must be bound. */
fmss_status bind_demand(binder *in, const formula *value);

#endif
