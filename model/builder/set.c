/* Changes a value, or a group of values, by its name. */
#include <stdlib.h>

#include "model/amendment.h"
#include "model/builder/resolve.h"

/* Every formula is made before the first is stored, so that a group changes whole or not at all. */
fmss_status set_values(fmss_model *model, const char *name, const source *given, arena *scratch,
                       fmss_error *error)
{
    resolver names = {.model = model, .scratch = scratch, .error = error};
    target_list targets;
    TRY(resolve(&names, name, NOWHERE, &targets));
    slot *prepared = NULL;
    ALLOCATE(prepared, targets.count, scratch, error);

    fmss_status status = FMSS_OK;
    for (size_t i = 0; i < targets.count && status == FMSS_OK; i++)
        status = model_prepare(model, targets.items[i], given, &prepared[i].value, error);
    for (size_t i = 0; i < targets.count; i++) {
        if (status == FMSS_OK)
            status = model_store(model, targets.items[i], prepared[i].value, error);
        else
            free(prepared[i].value);
    }
    return status;
}

fmss_status fmss_model_set(fmss_model *model, const char *name, fmss_value value, fmss_error *error)
{
    REQUIRE(model, error);
    REQUIRE(name, error);
    amendment *noted = NULL;
    if (model->text != NULL && (noted = amendment_new(name, value)) == NULL)
        return OUT_OF_MEMORY(error);
    arena scratch = {0};
    const fmss_status status = set_values(model, name, &(source){.value = value}, &scratch, error);
    arena_free(&scratch);
    if (status == FMSS_OK && noted != NULL)
        amendments_add(&model->amendments, noted);
    else
        free(noted);
    return status;
}
