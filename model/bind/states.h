/* Binds a component's states, sorts them by performance, and makes its units. */
#ifndef FMSS_MODEL_BIND_STATES_H
#define FMSS_MODEL_BIND_STATES_H

#include "model/bind/binder.h"

fmss_status bind_states(binder *in, size_t owner);

#endif
