/* Adds scenarios to a model, and finds them by name. */
#ifndef FMSS_MODEL_BUILDER_SCENARIO_H
#define FMSS_MODEL_BUILDER_SCENARIO_H

#include "model/builder/resolve.h"

/* By fmss_change, as a file writes them; then NULL. */
extern const char *const CHANGE_NAMES[];

/* Appends a scenario with no changes, under a name that the model does not have yet. */
fmss_status build_scenario(fmss_model *model, const char *name, place where, fmss_error *error);

/* Appends a change to one of the model's scenarios. `where` is the place of `name`. */
fmss_status build_change(fmss_model *model, scenario *study, resolver *names, fmss_change kind,
                         const char *name, place where, const source *given);

/* As resolve, but only `set` may name a value that the model does not have. */
fmss_status resolve_change(resolver *names, fmss_change kind, const char *name, place where,
                           target_list *out);

/* NULL stands for the base case. */
typedef LIST(const scenario *) scenario_list;

/* The scenarios that these names mean, without repeats. No names mean the base case. */
fmss_status scenarios_named(const fmss_model *model, size_t count, const char *const *names,
                            arena *memory, scenario_list *out, fmss_error *error);

#endif
