/* The steps that build a model, for the public builder and the reader alike. Each `at` is the
 * position of the name beside it. A step that fails leaves the model as it was. */
#ifndef FMSS_MODEL_BUILDER_BUILDER_H
#define FMSS_MODEL_BUILDER_BUILDER_H

#include "model/model.h"

/* Takes the last symbol back, with the few values that it has, if giving it one has failed. */
fmss_status keep_symbol_if(fmss_status status, fmss_model *model);

/* Adds a parameter, a variable or a definition. */
fmss_status build_named_value(fmss_model *model, symbol_kind kind, const char *name, position at,
                              const source *given, fmss_error *error);

fmss_status build_state(fmss_model *model, size_t owner, const char *name, position at,
                        const source *performance, fmss_error *error);

/* Adds a value, of ROLE_PROBABILITY or ROLE_INITIAL, to a state. */
fmss_status build_probability(fmss_model *model, size_t owner, role held, const char *state,
                              position at, const source *given, fmss_error *error);

/* Adds a value, of ROLE_RATE or ROLE_MOVE, between two states. `which` has all but those. */
fmss_status build_transition(fmss_model *model, target which, route way, position at,
                             const source *given, fmss_error *error);

/* Adds a component with the states up and down, as the model's last symbol. */
fmss_status build_unit(fmss_model *model, const char *name, position at, const source *capacity,
                       fmss_error *error);

/* Reads the name of a subsystem's index, which may be NULL. */
fmss_status read_index_name(const char *name, place where, subsystem_index *out, fmss_error *error);

fmss_status check_subsystem_depth(size_t depth, place where, fmss_error *error);

/* As build_unit, for a unit that is up when `submodel` is. Takes that over, even in failing. */
fmss_status build_subsystem(fmss_model *model, const char *name, position at,
                            const source *capacity, fmss_model *submodel, subsystem_index index,
                            fmss_error *error);

/* Names the sink of a network, and after that each of its sources, all before its first link. */
fmss_status build_terminal(fmss_model *model, size_t owner, const char *name, position at,
                           fmss_error *error);

/* Adds the link's nodes too. */
fmss_status build_link(fmss_model *model, size_t owner, route way, position at,
                       const source *capacity, fmss_error *error);

/* As build_unit, for a row of a table. */
fmss_status build_row(fmss_model *model, size_t table, const char *name, position at,
                      const source *capacity, fmss_error *error);

typedef struct demand_table {
    size_t count;
    const double *loads;
    source scale, step;
} demand_table;

/* Replaces any demand that the model has. */
fmss_status build_demand_table(fmss_model *model, const demand_table *given, place where,
                               fmss_error *error);

/* Each checks what it adds to the plan, and keeps its own copy of the names and the values. */
fmss_status build_choice(fmss_model *model, choice added, fmss_error *error);
fmss_status build_aim(fmss_model *model, aim added, fmss_error *error);

/* Gives `copy`, which has no plan yet, the choices and the aims of `model`. */
fmss_status plan_spec_copy(const fmss_model *model, fmss_model *copy, fmss_error *error);

#endif
