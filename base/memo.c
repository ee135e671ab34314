#include "base/memo.h"

#include <string.h>

enum {
    PAGE_BYTES = 4 << 20,
    ENTRY_OVERHEAD = 160 /* Its part of the list and the index, with their room to grow. */
};

struct memo_record {
    memo_key key;
    size_t count;
    const double *values;
};

static size_t point_bytes(memo_key key)
{
    return key.dimension * sizeof *key.point;
}

static uint64_t hash_key(memo_key key)
{
    return hash_bytes(hash_mix((uintptr_t)key.owner, key.topic), key.point, point_bytes(key));
}

static bool same_key(memo_key a, memo_key b)
{
    return a.owner == b.owner && a.topic == b.topic &&
           (point_bytes(a) == 0 || memcmp(a.point, b.point, point_bytes(a)) == 0);
}

static const struct memo_record *find_entry(const memo_page *page, memo_key key)
{
    hash_probe probe = hash_find(hash_key(key));
    for (size_t item = 0; hash_next(&page->index, &probe, &item);)
        if (same_key(page->entries.items[item].key, key))
            return &page->entries.items[item];
    return NULL;
}

static void add_entry(memo_page *page, memo_key key, size_t count, const double *values)
{
    page->bytes += ENTRY_OVERHEAD + point_bytes(key) + count * sizeof *values;
    struct memo_record entry = {key, count,
                                arena_copy(&page->memory, values, count, sizeof *values)};
    entry.key.point = arena_copy(&page->memory, key.point, point_bytes(key), 1);
    if (entry.values != NULL && entry.key.point != NULL &&
        LIST_RESERVE(page->entries, 1, &page->memory) &&
        hash_add(&page->index, hash_key(key), page->entries.count, &page->memory))
        page->entries.items[page->entries.count++] = entry;
}

const double *memo_find(memo *results, memo_key key)
{
    const struct memo_record *entry = find_entry(&results->current, key);
    if (entry != NULL)
        return entry->values;
    entry = find_entry(&results->previous, key);
    if (entry == NULL)
        return NULL;
    if (results->current.bytes < PAGE_BYTES)
        add_entry(&results->current, key, entry->count, entry->values);
    return entry->values;
}

void memo_store(memo *results, memo_key key, size_t count, const double *values)
{
    if (results->current.bytes >= PAGE_BYTES) {
        arena_free(&results->previous.memory);
        *results = (memo){.previous = results->current};
    }
    add_entry(&results->current, key, count, values);
}

void memo_clear(memo *results)
{
    arena_free(&results->current.memory);
    arena_free(&results->previous.memory);
    *results = (memo){0};
}
