#include "model/builder/set.h"

#include <stdlib.h>
#include <string.h>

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
                                bool *grouped, target_list *targets, fmss_error *error)
{
    const kept_system *kept = keeper_peek(model->kept);
    resolver names = {.model = model,
                      .scratch = scratch,
                      .error = error,
                      .peaks = kept == NULL ? NULL : kept->peaks};
    TRY(resolve(&names, name, NOWHERE, targets));
    *grouped = names.grouped;
    return FMSS_OK;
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
    bool grouped = false;
    TRY(find_targets(model, name, scratch, &grouped, &targets, error));
    return store_all(model, name, targets, given, scratch, error);
}

/* The name of one law's value or of a parameter can come to mean another only by a new slot. */
static fmss_status set_new_name(fmss_model *model, const char *name, const source *given,
                                arena *scratch, amendment **noted, fmss_error *error)
{
    target_list targets;
    bool grouped = false;
    TRY(find_targets(model, name, scratch, &grouped, &targets, error));
    TRY(amendments_prepare(&model->amendments, name, given->value, noted, error));
    TRY(store_all(model, name, targets, given, scratch, error));
    const target first = targets.items[0];
    if (targets.count == 1 && !grouped && (first.role == ROLE_MEANING || is_of_law(first.role))) {
        (*noted)->slot = (size_t)(model_slot(model, first) - model->slots.items);
        (*noted)->slot_count = model->slots.count;
        (*noted)->mean_time = first.mean_time;
    }
    return FMSS_OK;
}

static fmss_status set_known_name(fmss_model *model, amendment *noted, const source *given,
                                  fmss_error *error)
{
    target which = model->slots.items[noted->slot].target;
    formula *value = NULL;
    which.mean_time = noted->mean_time;
    TRY(amendments_prepare(&model->amendments, noted->name, given->value, &noted, error));
    TRY(model_prepare(model, which, given, &value, error));
    return model_store(model, which, value, error);
}

fmss_status fmss_model_set(fmss_model *model, const char *name, fmss_value value, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(name, error);
    arena scratch = {0};
    const source given = {.value = value};
    amendment *noted = amendments_find(&model->amendments, name);
    const bool known =
        noted != NULL && noted->slot_count == model->slots.count && noted->slot_count > 0;
    const fmss_status status = known ? set_known_name(model, noted, &given, error)
                                     : set_new_name(model, name, &given, &scratch, &noted, error);
    arena_free(&scratch);
    if (status == FMSS_OK)
        amendments_commit(&model->amendments, noted, value);
    return status;
}
