#include "model/builder/builder.h"

#include <string.h>

#include "base/host.h"
#include "model/copy.h"
#include "model/limits.h"
#include "model/slots.h"
#include "model/symbols.h"

fmss_status keep_symbol_if(fmss_status status, fmss_model *model)
{
    if (status != FMSS_OK)
        model->symbols.count--;
    return status;
}

fmss_status build_named_value(fmss_model *model, symbol_kind kind, const char *name, position at,
                              const source *given, fmss_error *error)
{
    const target which = {.role = ROLE_MEANING, .owner = model->symbols.count};
    TRY(model_declare(model, kind, name, at, error));
    return keep_symbol_if(model_add_value(model, which, at, given, error), model);
}

fmss_status build_state(fmss_model *model, size_t owner, const char *name, position at,
                        const source *performance, fmss_error *error)
{
    symbol *part = &model->symbols.items[owner];
    const target which = {.role = ROLE_PERFORMANCE, .owner = owner, .state = part->states.count};
    TRY(model_declare_state(model, owner, name, at, error));
    const fmss_status status = model_add_value(model, which, at, performance, error);
    if (status != FMSS_OK)
        part->states.count--;
    return status;
}

fmss_status build_probability(fmss_model *model, size_t owner, role held, const char *state,
                              position at, const source *given, fmss_error *error)
{
    target which = {.role = held, .owner = owner};
    TRY(model_need_state(model, owner, state, model_place(model, at), &which.state, error));
    return model_add_value(model, which, at, given, error);
}

fmss_status build_transition(fmss_model *model, size_t owner, role held, route way, position at,
                             const source *given, fmss_error *error)
{
    target which = {.role = held, .owner = owner};
    TRY(model_need_route(model, way, model_place(model, at), &which, error));
    return model_add_value(model, which, at, given, error);
}

fmss_status build_capacity(fmss_model *model, size_t owner, position at, const source *capacity,
                           fmss_error *error)
{
    model_give_unit_states(model, owner);
    const target which = {.role = ROLE_PERFORMANCE, .owner = owner, .state = STATE_UP};
    return model_add_value(model, which, at, capacity, error);
}

fmss_status build_unit(fmss_model *model, const char *name, position at, const source *capacity,
                       fmss_error *error)
{
    const size_t owner = model->symbols.count;
    TRY(model_declare(model, SYMBOL_COMPONENT, name, at, error));
    return keep_symbol_if(build_capacity(model, owner, at, capacity, error), model);
}

fmss_status read_index_name(const char *index, place where, bool *guaranteed, fmss_error *error)
{
    *guaranteed = index != NULL && strcmp(index, "extension") == 0;
    if (index == NULL || *guaranteed || strcmp(index, "triangular") == 0)
        return FMSS_OK;
    return REFUSE(error, where, "unknown index \"%s\"; write triangular or extension", index);
}

fmss_status check_subsystem_depth(size_t depth, place where, fmss_error *error)
{
    if (depth > DEEPEST_SUBSYSTEM)
        return REFUSE(error, where, "subsystems are nested past the limit of %d levels",
                      DEEPEST_SUBSYSTEM);
    return FMSS_OK;
}

static fmss_status check_room(const fmss_model *model, const fmss_model *submodel, place where,
                              fmss_error *error)
{
    TRY(check_subsystem_depth(submodel->subsystem_depth + 1, where, error));
    if (model->subsystem_count + submodel->subsystem_count >= MOST_SUBSYSTEMS)
        return REFUSE(error, where, "the model is past the limit of %d subsystems in all",
                      MOST_SUBSYSTEMS);
    return FMSS_OK;
}

fmss_status build_subsystem(fmss_model *model, const char *name, position at,
                            const source *capacity, fmss_model *submodel, bool guaranteed,
                            fmss_error *error)
{
    const size_t file_count = model->files.count;
    fmss_status status = check_room(model, submodel, model_place(model, at), error);
    if (status == FMSS_OK)
        status = model_note_files(model, submodel->files.count, submodel->files.items, error);
    if (status == FMSS_OK)
        status = build_unit(model, name, at, capacity, error);
    if (status != FMSS_OK) {
        model->files.count = file_count;
        fmss_model_free(submodel);
        return status;
    }
    symbol *part = &model->symbols.items[model->symbols.count - 1];
    part->law = BY_SUBSYSTEM;
    part->submodel = submodel;
    part->guaranteed = guaranteed;
    model->subsystem_count += submodel->subsystem_count + 1;
    if (model->subsystem_depth <= submodel->subsystem_depth)
        model->subsystem_depth = submodel->subsystem_depth + 1;
    return FMSS_OK;
}

/* ---- The public builder ---------------------------------------------------------------------- */

fmss_status fmss_model_add_parameter(fmss_model *model, const char *name, fmss_value value,
                                     fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(name, error);
    return build_named_value(model, SYMBOL_PARAMETER, name, FROM_PROGRAM(value), error);
}

fmss_status fmss_model_add_definition(fmss_model *model, const char *name, fmss_value value,
                                      fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(name, error);
    return build_named_value(model, SYMBOL_DEFINITION, name, FROM_PROGRAM(value), error);
}

fmss_status fmss_model_add_variable(fmss_model *model, const char *name, fmss_value distribution,
                                    fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(name, error);
    return build_named_value(model, SYMBOL_VARIABLE, name, FROM_PROGRAM(distribution), error);
}

fmss_status fmss_model_add_state(fmss_model *model, const char *component, const char *state,
                                 fmss_value performance, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(component, error);
    REQUIRE(state, error);
    size_t owner = model_find_symbol(model, component);
    if (owner != NOT_FOUND && model->symbols.items[owner].kind == SYMBOL_COMPONENT)
        return build_state(model, owner, state, FROM_PROGRAM(performance), error);
    owner = model->symbols.count;
    TRY(model_declare(model, SYMBOL_COMPONENT, component, NO_POSITION, error));
    return keep_symbol_if(build_state(model, owner, state, FROM_PROGRAM(performance), error),
                          model);
}

fmss_status fmss_model_add_rate(fmss_model *model, const char *component, const char *from,
                                const char *to, fmss_value rate, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(component, error);
    REQUIRE(from, error);
    REQUIRE(to, error);
    size_t owner = 0;
    TRY(model_need_kind(model, SYMBOL_COMPONENT, component, NOWHERE, &owner, error));
    return build_transition(model, owner, ROLE_RATE, (route){from, to, false}, FROM_PROGRAM(rate),
                            error);
}

fmss_status fmss_model_add_probability(fmss_model *model, const char *component, const char *state,
                                       fmss_value probability, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(component, error);
    REQUIRE(state, error);
    size_t owner = 0;
    TRY(model_need_kind(model, SYMBOL_COMPONENT, component, NOWHERE, &owner, error));
    return build_probability(model, owner, ROLE_PROBABILITY, state, FROM_PROGRAM(probability),
                             error);
}

fmss_status fmss_model_add_initial(fmss_model *model, const char *component, const char *state,
                                   fmss_value probability, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(component, error);
    REQUIRE(state, error);
    size_t owner = 0;
    TRY(model_need_kind(model, SYMBOL_COMPONENT, component, NOWHERE, &owner, error));
    return build_probability(model, owner, ROLE_INITIAL, state, FROM_PROGRAM(probability), error);
}

fmss_status fmss_model_add_unit(fmss_model *model, const char *component, fmss_value capacity,
                                fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(component, error);
    return build_unit(model, component, FROM_PROGRAM(capacity), error);
}

fmss_status fmss_model_add_subsystem(fmss_model *model, const char *component, fmss_value capacity,
                                     const fmss_model *subsystem, const char *index,
                                     fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(component, error);
    REQUIRE(subsystem, error);
    bool guaranteed = false;
    fmss_model *copy = NULL;
    TRY(read_index_name(index, NOWHERE, &guaranteed, error));
    TRY(model_copy(subsystem, &copy, error));
    return build_subsystem(model, component, FROM_PROGRAM(capacity), copy, guaranteed, error);
}
