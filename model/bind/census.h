/* Binds units_in(component, state, ...). */
#ifndef FMSS_MODEL_BIND_CENSUS_H
#define FMSS_MODEL_BIND_CENSUS_H

#include "model/bind/binder.h"

/* `words` are the tokens of its name and its `count` states, in the running formula. */
fmss_status bind_units_in(binder *in, const token *words, size_t count, expr *out);

#endif
