/* Finds which components are tied to each other. */
#ifndef FMSS_MODEL_BIND_GROUPING_H
#define FMSS_MODEL_BIND_GROUPING_H

#include "model/bind/binder.h"

/* Once the ties, the system and the demand are bound. A part whose ties can have no effect loses
 * them, and all the parts of a group are used if one is. */
fmss_status find_groups(binder *in);

#endif
