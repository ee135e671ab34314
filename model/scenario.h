/* Makes the changes of a scenario in a copy of its model. */
#ifndef FMSS_MODEL_SCENARIO_H
#define FMSS_MODEL_SCENARIO_H

#include "base/monitor.h"
#include "model/builder/scenario.h"
#include "model/system.h"

/* A model as a scenario has it. */
typedef struct variant {
    const fmss_model *model;
    fmss_model *owned; /* That, where it is a copy. The caller frees it, also after a failure. */
    const compiled_system *bound; /* That model's own. */
} variant;

/* Makes the changes in a copy of the model and compiles that; NULL stands for the model itself. A
 * refusal has the place of the change that brings it about. */
fmss_status scenario_bind(const fmss_model *model, const scenario *study, arena *memory,
                          warnings *notes, monitor *watch, variant *out, fmss_error *error);

/* Says in the error of a failure, unless it was cancelled, in which scenario it came about. The
 * error keeps its line if `where` has none. Returns `status`. */
fmss_status scenario_blame(const scenario *study, place where, fmss_status status,
                           fmss_error *error);

#endif
