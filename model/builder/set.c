#include "model/builder/set.h"

#include <stdlib.h>

#include "base/host.h"
#include "base/number.h"
#include "base/sort.h"
#include "model/builder/resolve.h"
#include "model/builder/words.h"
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

static fmss_status store_words(fmss_model *model, const char *name, target_list targets,
                               const source *given, arena *scratch, fmss_error *error)
{
    formula *text = NULL;
    TRY(formula_of_text(given, name, model->file, scratch, &text, error));
    const fmss_status status = set_words(model, targets, text, scratch, error);
    free(text);
    return status;
}

/* Every formula is made before the first is stored, so that a group changes whole or not at all. */
static fmss_status store_all(fmss_model *model, const char *name, target_list targets,
                             const source *given, arena *scratch, fmss_error *error)
{
    if (is_in_words(targets.items[0].role))
        return store_words(model, name, targets, given, scratch, error);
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

/* The states of a kept system stand in their order whatever its laws have become. */
static resolver resolver_of(const fmss_model *model, arena *scratch, fmss_error *error)
{
    const kept_system *kept = keeper_peek(model->kept);
    return (resolver){.model = model,
                      .scratch = scratch,
                      .error = error,
                      .peaks = kept == NULL || kept->stale_peaks ? NULL : kept->peaks};
}

fmss_status set_values(fmss_model *model, const char *name, const source *given, arena *scratch,
                       fmss_error *error)
{
    resolver names = resolver_of(model, scratch, error);
    target_list targets;
    TRY(resolve(&names, name, NOWHERE, &targets));
    return store_all(model, name, targets, given, scratch, error);
}

/* ---- Amendments ------------------------------------------------------------------------------ */

static amendment *find_amendment(const amendment_log *log, const char *name)
{
    hash_probe probe = hash_find(hash_bytes(0, name, strlen(name)));
    for (size_t i = 0; hash_next(&log->index, &probe, &i);)
        if (strcmp(log->all.items[i].name, name) == 0)
            return &log->all.items[i];
    return NULL;
}

static fmss_status add_amendment(amendment_log *log, const char *name, amendment **out,
                                 fmss_error *error)
{
    arena *memory = &log->memory;
    const amendment added = {.name = arena_copy(memory, name, strlen(name) + 1, 1)};
    if (added.name == NULL || !LIST_RESERVE(log->all, 1, memory) ||
        !hash_add(&log->index, hash_bytes(0, name, strlen(name)), log->all.count, memory))
        return OUT_OF_MEMORY(error);
    *out = &log->all.items[log->all.count++];
    **out = added;
    return FMSS_OK;
}

/* The log gets its room first, so that nothing can fail once the model has changed. */
static fmss_status amend(fmss_model *model, const char *name, fmss_value value, arena *scratch,
                         fmss_error *error)
{
    amendment_log *log = &model->amendments;
    const source given = {.value = value};
    const size_t text_size = value.count == 0 && value.text != NULL ? strlen(value.text) + 1 : 0;
    amendment *noted = find_amendment(log, name);
    const bool known =
        noted != NULL && noted->slot_count == model->slots.count && noted->slot_count > 0;
    resolver names = resolver_of(model, scratch, error);
    target_list targets = {0};
    if (!known)
        TRY(resolve(&names, name, NOWHERE, &targets));
    if (noted == NULL)
        TRY(add_amendment(log, name, &noted, error));
    if (!LIST_RESERVE(noted->text, text_size, &log->memory))
        return OUT_OF_MEMORY(error);
    TRY(known ? model_set_value(model, noted->meant, &given, error)
              : store_all(model, name, targets, &given, scratch, error));

    /* The name of one law's value or of a parameter can come to mean another only by a new slot. */
    if (targets.count == 1 && !names.grouped && may_be_of_law(targets.items[0].role)) {
        noted->meant = targets.items[0];
        noted->slot_count = model->slots.count;
    }
    noted->value = value;
    noted->turn = ++log->turns;
    noted->text.count = text_size;
    if (text_size > 0)
        memcpy(noted->text.items, value.text, text_size);
    return FMSS_OK;
}

fmss_status fmss_model_set(fmss_model *model, const char *name, fmss_value value, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(name, error);
    arena scratch = {0};
    const fmss_status status = amend(model, name, value, &scratch, error);
    arena_free(&scratch);
    return status;
}

static const char *amendment_text(const amendment *made, arena *memory)
{
    static const char *const openings[] = {[FMSS_VALUE_VERTICES] = "[",
                                           [FMSS_VALUE_OBSERVED] = "observed(",
                                           [FMSS_VALUE_ZIGZAG] = "zigzag(",
                                           [FMSS_VALUE_LINEAR] = "linear("};
    const fmss_value *value = &made->value;
    if (value->count == 0)
        return arena_print(memory, "%s=%s", made->name, made->text.items);
    if (value->count == 1)
        return arena_print(memory, "%s=%s", made->name, number_in_full(value->points[0]).text);
    const char *text = arena_print(memory, "%s=%s", made->name, openings[value->form]);
    const char *closing = value->form == FMSS_VALUE_VERTICES ? "]" : ")";
    for (size_t i = 0; text != NULL && i < value->count; i++)
        text = arena_print(memory, "%s%s%s", text, number_in_full(value->points[i]).text,
                           i + 1 < value->count ? ", " : closing);
    return text;
}

fmss_status amendments_list(const amendment_log *log, arena *memory, const char ***texts,
                            size_t *count, fmss_error *error)
{
    keyed *order = NULL;
    ALLOCATE(order, log->all.count, memory, error);
    ALLOCATE(*texts, log->all.count, memory, error);
    *count = 0;
    for (size_t i = 0; i < log->all.count; i++)
        if (log->all.items[i].turn > 0)
            order[(*count)++] = (keyed){(double)log->all.items[i].turn, i};
    TRY(sort_keyed(*count, &order, memory, error));
    for (size_t i = 0; i < *count; i++)
        if (((*texts)[i] = amendment_text(&log->all.items[order[i].position], memory)) == NULL)
            return OUT_OF_MEMORY(error);
    return FMSS_OK;
}
