/* Brings a kept system up to date, by binding again only what hangs on the changed symbols. */
#ifndef FMSS_MODEL_BIND_REVISE_H
#define FMSS_MODEL_BIND_REVISE_H

#include "base/monitor.h"
#include "model/kept.h"

/* On success the system is what compiling the model would give. Gives FMSS_BAD_INPUT, with no
 * message for a user, where that takes a whole compile: a value is refused or warned of, the
 * structure hangs on it, or the unknowns are no longer the same. Any failure spoils the system. */
fmss_status revise_system(const fmss_model *model, kept_system *kept, monitor *watch,
                          fmss_error *error);

#endif
