#include "model/amendment.h"

#include <string.h>

#include "base/number.h"
#include "base/sort.h"

static size_t text_size(fmss_value value)
{
    return value.count == 0 && value.text != NULL ? strlen(value.text) + 1 : 0;
}

static fmss_status find_or_add(amendment_log *log, const char *name, size_t *found,
                               fmss_error *error)
{
    arena *memory = &log->memory;
    const size_t size = strlen(name) + 1;
    const uint64_t hash = hash_bytes(0, name, size);
    for (hash_probe probe = hash_find(hash); hash_next(&log->index, &probe, found);)
        if (strcmp(log->all.items[*found].name, name) == 0)
            return FMSS_OK;
    const amendment added = {.name = arena_copy(memory, name, size, 1)};
    *found = log->all.count;
    if (added.name == NULL || !LIST_RESERVE(log->all, 1, memory) ||
        !hash_add(&log->index, hash, *found, memory))
        return OUT_OF_MEMORY(error);
    log->all.items[log->all.count++] = added;
    return FMSS_OK;
}

fmss_status amendments_prepare(amendment_log *log, const char *name, fmss_value value,
                               amendment **out, fmss_error *error)
{
    size_t found = 0;
    TRY(find_or_add(log, name, &found, error));
    *out = &log->all.items[found];
    return LIST_RESERVE((*out)->text, text_size(value), &log->memory) ? FMSS_OK
                                                                      : OUT_OF_MEMORY(error);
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
