/* Binds a whole model: its symbols in order, then its system, its demand and its subsystems. */
#ifndef FMSS_MODEL_BIND_MODEL_H
#define FMSS_MODEL_BIND_MODEL_H

#include "model/bind/binder.h"

typedef fmss_status (*binder_job)(binder *in, void *context);

/* Gives a binder its scratch for the length of one job. `in` has its model and its error, and may
 * have a watch, the memory of a result, and a list for warnings. */
fmss_status with_binder(binder in, binder_job job, void *context);

/* Makes the binder's system, by the three steps below. */
fmss_status bind_model(binder *in);

/* Opens the system, and puts the symbols in order. */
fmss_status bind_start(binder *in);

/* Binds the symbol whose turn it is in that order. */
fmss_status bind_symbol(binder *in, size_t turn);

fmss_status bind_finish(binder *in);

/* What a symbol stands for in an expression: all of it but a component's law. */
fmss_status bind_meaning(binder *in, size_t owner);

#endif
