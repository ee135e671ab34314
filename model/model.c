#include "model/model.h"

#include <stdlib.h>
#include <string.h>

#include "base/host.h"
#include "model/amendment.h"
#include "model/kept.h"

fmss_status model_keep_text(fmss_model *model, const char *text, const char **kept,
                            fmss_error *error)
{
    const char *copy = text == NULL ? NULL : arena_copy(&model->memory, text, strlen(text) + 1, 1);
    if (text != NULL && copy == NULL)
        return OUT_OF_MEMORY(error);
    *kept = copy;
    return FMSS_OK;
}

static bool has_file(const fmss_model *model, const char *path)
{
    for (size_t i = 0; i < model->files.count; i++)
        if (strcmp(model->files.items[i], path) == 0)
            return true;
    return false;
}

fmss_status model_note_files(fmss_model *model, size_t count, const char *const *paths,
                             fmss_error *error)
{
    for (size_t i = 0; i < count; i++) {
        const char *kept = NULL;
        if (has_file(model, paths[i]))
            continue;
        TRY(model_keep_text(model, paths[i], &kept, error));
        APPEND(model->files, kept, &model->memory, error);
    }
    return FMSS_OK;
}

const char *fmss_model_file(const fmss_model *model, size_t index)
{
    return model != NULL && index < model->files.count ? model->files.items[index] : NULL;
}

place model_place(const fmss_model *model, position at)
{
    return at.line > 0 ? place_in(model->file, at) : NOWHERE;
}

static fmss_status open_model(fmss_model *model, const char *name, fmss_error *error)
{
    model->remarks.memory = &model->memory;
    ALLOCATE(model->kept, 1, &model->memory, error);
    return model_keep_text(model, name, &model->name, error);
}

fmss_status fmss_model_new(const char *name, fmss_model **model, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    *model = calloc(1, sizeof **model);
    if (*model == NULL)
        return OUT_OF_MEMORY(error);
    const fmss_status status = open_model(*model, name, error);
    if (status != FMSS_OK) {
        fmss_model_free(*model);
        *model = NULL;
    }
    return status;
}

void fmss_model_free(fmss_model *model)
{
    if (model == NULL)
        return;
    for (size_t i = 0; i < model->symbols.count; i++)
        fmss_model_free(model->symbols.items[i].submodel);
    for (size_t i = 0; i < model->slots.count; i++)
        free(model->slots.items[i].value);
    for (size_t i = 0; i < model->scenarios.count; i++)
        for (size_t j = 0; j < model->scenarios.items[i].changes.count; j++)
            free(model->scenarios.items[i].changes.items[j].value);
    if (model->kept != NULL)
        keeper_drop(model->kept);
    free(model->loads);
    amendments_free(model->amendments);
    arena_free(&model->memory);
    free(model);
}

fmss_status fmss_model_set_units(fmss_model *model, const char *time, const char *performance,
                                 fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    const char *time_unit = NULL;
    keeper_drop(model->kept);
    TRY(model_keep_text(model, time, &time_unit, error));
    TRY(model_keep_text(model, performance, &model->performance_unit, error));
    model->time_unit = time_unit;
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
                          .guaranteed = original->guaranteed};
    TRY(model_append_symbol(copy, plain, error));
    if (original->by_capacity)
        model_give_unit_states(copy, owner);
    for (size_t s = 0; s < original->states.count && !original->by_capacity; s++)
        TRY(model_declare_state(copy, owner, original->states.items[s], NO_POSITION, error));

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

static fmss_status copy_contents(const fmss_model *model, fmss_model *copy, fmss_error *error)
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
        TRY(copy_symbol(&model->symbols.items[i], copy, error));
    for (size_t i = 0; i < model->slots.count; i++) {
        formula *value = formula_copy(model->slots.items[i].value);
        if (value == NULL)
            return OUT_OF_MEMORY(error);
        TRY(model_store(copy, model->slots.items[i].target, value, error));
    }
    return FMSS_OK;
}

fmss_status model_copy(const fmss_model *model, fmss_model **copy, fmss_error *error)
{
    TRY(fmss_model_new(model->name, copy, error));
    const fmss_status status = copy_contents(model, *copy, error);
    if (status != FMSS_OK) {
        fmss_model_free(*copy);
        *copy = NULL;
    }
    return status;
}
