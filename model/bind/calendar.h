/* Binds the maintenance of a component. */
#ifndef FMSS_MODEL_BIND_CALENDAR_H
#define FMSS_MODEL_BIND_CALENDAR_H

#include "model/bind/binder.h"

/* Whether some task has a duration, even of 0. The part then has one state more than was written,
 * whose rank is the last of the symbol's. */
bool may_stop(const fmss_model *model, const symbol *written);

/* For a part whose law has the outputs of its rates and its start, which are yet to be bound. Fills
 * its calendar, and adds the fuzzy shares to `outputs`, which has room for a value of each slot. */
fmss_status bind_calendar(binder *in, size_t owner, expr *outputs, process *chain);

/* Moves the initial probabilities by the tasks that are done at time 0. */
fmss_status bind_first_tasks(binder *in, const process *chain, expr *outputs);

#endif
