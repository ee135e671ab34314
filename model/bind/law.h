/* Binds the chain of a component: its rates, its initial probabilities and its maintenance. */
#ifndef FMSS_MODEL_BIND_LAW_H
#define FMSS_MODEL_BIND_LAW_H

#include "model/bind/binder.h"

/* The component's states must be bound. Leaves the system of a subsystem NULL. */
fmss_status bind_law(binder *in, size_t owner);

#endif
