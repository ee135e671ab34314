#include "model/model.h"

#include <stdlib.h>

#include "base/host.h"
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
    arena_free(&model->amendments.memory);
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
