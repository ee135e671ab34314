/* Changes a value, or a group of values, by its name. */
#include <stdlib.h>

#include "base/host.h"
#include "model/amendment.h"
#include "model/builder/resolve.h"
#include "model/kept.h"
#include "model/limits.h"

/* A short value costs a group no more than the values that it has. */
static fmss_status check_copies(const char *name, const formula *value, size_t count,
                                fmss_error *error)
{
    const size_t short_count = 32;
    if (value->count > short_count && (value->count - short_count) * count > MOST_COPIES)
        return REFUSE(error, NOWHERE,
                      "setting \"%s\" is past the limit of %d operations copied; give the value a "
                      "name as a parameter",
                      name, MOST_COPIES);
    return FMSS_OK;
}

/* Every formula is made before the first is stored, so that a group changes whole or not at all. */
fmss_status set_values(fmss_model *model, const char *name, const source *given, arena *scratch,
                       fmss_error *error)
{
    const kept_system *kept = keeper_peek(model->kept);
    resolver names = {.model = model,
                      .scratch = scratch,
                      .error = error,
                      .peaks = kept == NULL ? NULL : kept->peaks};
    target_list targets;
    TRY(resolve(&names, name, NOWHERE, &targets));
    slot *prepared = NULL;
    ALLOCATE(prepared, targets.count, scratch, error);

    fmss_status status = FMSS_OK;
    for (size_t i = 0; i < targets.count && status == FMSS_OK; i++) {
        status = model_prepare(model, targets.items[i], given, &prepared[i].value, error);
        if (status == FMSS_OK && i == 0)
            status = check_copies(name, prepared[0].value, targets.count - 1, error);
    }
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
    ENTER_LIBRARY();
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
