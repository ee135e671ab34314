#include "model/copy.h"

#include <stdlib.h>

#include "model/builder/builder.h"
#include "model/builder/plant.h"
#include "model/slots.h"
#include "model/symbols.h"

static fmss_status copy_mentions(const symbol *original, fmss_model *copy, size_t owner,
                                 fmss_error *error)
{
    for (size_t i = 0; i < original->supplies.count; i++)
        TRY(build_supply(copy, owner, original->supplies.items[i], error));
    for (size_t i = 0; i < original->members.count; i++)
        TRY(build_member(copy, owner, original->members.items[i], error));
    for (size_t i = 0; i < original->moves.count; i++)
        TRY(build_cause_move(copy, owner, original->moves.items[i], error));
    return FMSS_OK;
}

static fmss_status copy_symbol(const symbol *original, fmss_model *copy, fmss_error *error)
{
    const size_t owner = copy->symbols.count;
    const symbol plain = {.name = original->name,
                          .kind = original->kind,
                          .at = original->at,
                          .rows_left_out = original->rows_left_out,
                          .is_row = original->is_row,
                          .law = original->law,
                          .index = original->index,
                          .by_modes = original->by_modes,
                          .by_priority = original->by_priority};
    TRY(model_append_symbol(copy, plain, error));
    if (original->by_capacity)
        model_give_unit_states(copy, owner);
    for (size_t s = 0; s < original->states.count && !original->by_capacity; s++)
        TRY(model_declare_state(copy, owner, original->states.items[s], NO_POSITION, error));
    TRY(copy_mentions(original, copy, owner, error));

    symbol *twin = &copy->symbols.items[owner];
    for (size_t i = 0; i < original->terminals.count; i++)
        APPEND(twin->terminals, original->terminals.items[i], &copy->memory, error);
    for (size_t i = 0; i < original->rows.count; i++)
        APPEND(twin->rows, original->rows.items[i], &copy->memory, error);
    return original->submodel == NULL ? FMSS_OK
                                      : model_copy(original->submodel, &twin->submodel, error);
}

static fmss_status copy_loads(const fmss_model *model, fmss_model *copy, fmss_error *error)
{
    if (!model_has_demand_table(model))
        return FMSS_OK;
    copy->loads = malloc(model->period_count * sizeof *copy->loads);
    if (copy->loads == NULL)
        return OUT_OF_MEMORY(error);
    copy->period_count = model->period_count;
    memcpy(copy->loads, model->loads, model->period_count * sizeof *copy->loads);
    return FMSS_OK;
}

static fmss_status copy_name(const symbol *original, fmss_model *copy, fmss_error *error)
{
    const target meaning = {.role = ROLE_MEANING, .owner = copy->symbols.count};
    TRY(model_append_symbol(copy, (symbol){.name = original->name, .kind = SYMBOL_PARAMETER},
                            error));
    return model_set_value(copy, meaning, &(source){.value = fmss_number(0)}, error);
}

static fmss_status copy_contents(const fmss_model *model, const bool *kept, fmss_model *copy,
                                 fmss_error *error)
{
    copy->at = model->at;
    copy->subsystem_count = model->subsystem_count;
    copy->subsystem_depth = model->subsystem_depth;
    TRY(model_keep_text(copy, model->file, &copy->file, error));
    TRY(model_note_files(copy, model->files.count, model->files.items, error));
    TRY(fmss_model_set_units(copy, model->time_unit, model->performance_unit, error));
    TRY(warnings_repeat(&model->remarks, &copy->remarks, error));
    TRY(copy_loads(model, copy, error));
    TRY(plan_spec_copy(model, copy, error));
    for (size_t i = 0; i < model->symbols.count; i++)
        TRY((kept == NULL || kept[i] ? copy_symbol : copy_name)(&model->symbols.items[i], copy,
                                                                error));
    for (size_t i = 0; i < model->slots.count; i++) {
        const slot *held = &model->slots.items[i];
        if (kept != NULL && (has_owner(held->target.role) ? !kept[held->target.owner]
                                                          : is_of_plan(held->target.role)))
            continue;
        formula *value = formula_copy(held->value, formula_name(held->value));
        if (value == NULL)
            return OUT_OF_MEMORY(error);
        TRY(model_store(copy, held->target, value, error));
    }
    return FMSS_OK;
}

fmss_status model_copy(const fmss_model *model, fmss_model **copy, fmss_error *error)
{
    return model_copy_some(model, NULL, copy, error);
}

fmss_status model_copy_some(const fmss_model *model, const bool *kept, fmss_model **copy,
                            fmss_error *error)
{
    TRY(fmss_model_new(model->name, copy, error));
    const fmss_status status = copy_contents(model, kept, *copy, error);
    if (status != FMSS_OK) {
        fmss_model_free(*copy);
        *copy = NULL;
    }
    return status;
}
