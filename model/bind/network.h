/* Binds a network: checks its shape and its capacities, and makes its maximum flow. */
#ifndef FMSS_MODEL_BIND_NETWORK_H
#define FMSS_MODEL_BIND_NETWORK_H

#include "model/bind/binder.h"

fmss_status bind_network(binder *in, size_t owner);

#endif
