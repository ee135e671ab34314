/* A scenario and its base case, compiled over one table of unknowns.
 *
 * A fuzzy value that the scenario does not set is the base case's unknown, scaled and widened as
 * the scenario says. Any other is new, and has the scenario's name after its own. */
#ifndef FMSS_MODEL_COMPARISON_H
#define FMSS_MODEL_COMPARISON_H

#include "model/scenario.h"

/* The system of `changed`, which scenario_bind made of `base`, with its `base` set. It lives in
 * `memory`, and borrows the strings of both models. */
fmss_status comparison_compile(const fmss_model *base, const fmss_model *changed,
                               const scenario *study, arena *memory, monitor *watch,
                               const compiled_system **out, fmss_error *error);

/* A system with the parts of two such cases and all their uses of the unknowns, for a measure that
 * is made of theirs. The cases then have their parts in it, and so must be joined before. */
fmss_status cases_unite(compiled_system *const cases[2], arena *memory, compiled_system *out,
                        fmss_error *error);

#endif
