/* A model's scenarios: adds them, finds them by name, and makes their changes in a copy. */
#ifndef FMSS_MODEL_SCENARIO_H
#define FMSS_MODEL_SCENARIO_H

#include "base/monitor.h"
#include "model/builder/resolve.h"
#include "model/system.h"

/* By fmss_change, as a file writes them; then NULL. */
extern const char *const CHANGE_NAMES[];

/* Appends a scenario with no changes, under a name that the model does not have yet. */
fmss_status build_scenario(fmss_model *model, const char *name, place where, fmss_error *error);

/* Appends a change to one of the model's scenarios. `where` is the place of `name`. */
fmss_status build_change(fmss_model *model, scenario *study, resolver *names, fmss_change kind,
                         const char *name, place where, const source *given);

/* NULL stands for the base case. */
typedef LIST(const scenario *) scenario_list;

/* The scenarios that these names mean, without repeats. No names mean the base case. */
fmss_status scenarios_named(const fmss_model *model, size_t count, const char *const *names,
                            arena *memory, scenario_list *out, fmss_error *error);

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
