#include "model/builder/set.h"

#include <stdlib.h>

#include "base/host.h"
#include "model/builder/resolve.h"
#include "model/kept.h"
#include "model/limits.h"
#include "model/slots.h"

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

/* The states of a kept system stand in their order whatever its laws have become. */
static fmss_status find_targets(const fmss_model *model, const char *name, arena *scratch,
                                target_list *targets, fmss_error *error)
{
    const kept_system *kept = keeper_peek(model->kept);
    resolver names = {.model = model,
                      .scratch = scratch,
                      .error = error,
                      .peaks = kept == NULL ? NULL : kept->peaks};
    return resolve(&names, name, NOWHERE, targets);
}

/* Every formula is made before the first is stored, so that a group changes whole or not at all. */
static fmss_status store_all(fmss_model *model, const char *name, target_list targets,
                             const source *given, arena *scratch, fmss_error *error)
{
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

fmss_status set_values(fmss_model *model, const char *name, const source *given, arena *scratch,
                       fmss_error *error)
{
    target_list targets;
    TRY(find_targets(model, name, scratch, &targets, error));
    return store_all(model, name, targets, given, scratch, error);
}

static fmss_status set_and_note(fmss_model *model, const char *name, const source *given,
                                arena *scratch, fmss_error *error)
{
    target_list targets;
    amendment *noted = NULL;
    TRY(find_targets(model, name, scratch, &targets, error));
    TRY(amendments_prepare(&model->amendments, name, given->value, &noted, error));
    TRY(store_all(model, name, targets, given, scratch, error));
    amendments_commit(&model->amendments, noted, given->value);
    return FMSS_OK;
}

fmss_status fmss_model_set(fmss_model *model, const char *name, fmss_value value, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(name, error);
    arena scratch = {0};
    const source given = {.value = value};
    const fmss_status status = model->text != NULL
                                   ? set_and_note(model, name, &given, &scratch, error)
                                   : set_values(model, name, &given, &scratch, error);
    arena_free(&scratch);
    return status;
}
