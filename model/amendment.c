#include "model/amendment.h"

#include <string.h>

#include "base/number.h"
#include "base/sort.h"

static size_t text_size(fmss_value value)
{
    return value.count == 0 && value.text != NULL ? strlen(value.text) + 1 : 0;
}

static uint64_t hash_text(const char *name)
{
    return hash_bytes(0, name, strlen(name));
}

amendment *amendments_find(const amendment_log *log, const char *name)
{
    hash_probe probe = hash_find(hash_text(name));
    for (size_t i = 0; hash_next(&log->index, &probe, &i);)
        if (strcmp(log->all.items[i].name, name) == 0)
            return &log->all.items[i];
    return NULL;
}

fmss_status amendments_prepare(amendment_log *log, const char *name, fmss_value value,
                               amendment **noted, fmss_error *error)
{
    arena *memory = &log->memory;
    if (*noted == NULL) {
        const amendment added = {.name = arena_copy(memory, name, strlen(name) + 1, 1)};
        if (added.name == NULL || !LIST_RESERVE(log->all, 1, memory) ||
            !hash_add(&log->index, hash_text(name), log->all.count, memory))
            return OUT_OF_MEMORY(error);
        *noted = &log->all.items[log->all.count++];
        **noted = added;
    }
    return LIST_RESERVE((*noted)->text, text_size(value), memory) ? FMSS_OK : OUT_OF_MEMORY(error);
}

void amendments_commit(amendment_log *log, amendment *prepared, fmss_value value)
{
    prepared->value = value;
    prepared->turn = ++log->turns;
    prepared->text.count = text_size(value);
    if (prepared->text.count > 0)
        memcpy(prepared->text.items, value.text, prepared->text.count);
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
