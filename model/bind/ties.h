/* Binds crews, stores, common causes, standby and beta. */
#ifndef FMSS_MODEL_BIND_TIES_H
#define FMSS_MODEL_BIND_TIES_H

#include "model/bind/binder.h"

/* Gives a component's part its ties, unless it has them. */
fmss_status need_ties(binder *in, size_t owner, part_ties **out);

/* Once every symbol and every law is bound. */
fmss_status bind_ties(binder *in);

#endif
