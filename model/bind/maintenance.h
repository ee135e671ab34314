/* Binds the maintenance of a component: its interval, and the moves that it makes. */
#ifndef FMSS_MODEL_BIND_MAINTENANCE_H
#define FMSS_MODEL_BIND_MAINTENANCE_H

#include "model/bind/binder.h"

/* The component's states must be bound. */
fmss_status bind_maintenance(binder *in, size_t owner, system_part *part);

#endif
