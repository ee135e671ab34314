#include "base/shared_memo.h"

#include <pthread.h>
#include <string.h>

#include "base/hash.h"

enum {
    MOST_BYTES = 256 << 20
};

typedef struct shared_entry {
    size_t key_count;
    const double *key, *values;
} shared_entry;

struct shared_memo {
    pthread_mutex_t lock;
    arena *memory;
    LIST(shared_entry) entries;
    hash_index index;
};

shared_memo *shared_memo_new(arena *memory)
{
    shared_memo *results = arena_allocate(memory, 1, sizeof *results);
    if (results == NULL)
        return NULL;
    *results = (shared_memo){PTHREAD_MUTEX_INITIALIZER, arena_nest(memory), .index = {0}};
    return results->memory == NULL ? NULL : results;
}

static uint64_t hash_of(number_span key)
{
    return hash_bytes(key.count, key.items, key.count * sizeof *key.items);
}

bool shared_memo_find(shared_memo *results, number_span key, number_span values)
{
    hash_probe probe = hash_find(hash_of(key));
    bool found = false;
    (void)pthread_mutex_lock(&results->lock);
    for (size_t item = 0; !found && hash_next(&results->index, &probe, &item);) {
        const shared_entry entry = results->entries.items[item];
        found = entry.key_count == key.count &&
                memcmp(entry.key, key.items, key.count * sizeof *key.items) == 0;
        if (found)
            memcpy(values.items, entry.values, values.count * sizeof *values.items);
    }
    (void)pthread_mutex_unlock(&results->lock);
    return found;
}

void shared_memo_store(shared_memo *results, number_span key, number_span values)
{
    (void)pthread_mutex_lock(&results->lock);
    if (arena_size(results->memory) > MOST_BYTES) {
        arena_free(results->memory);
        results->entries.count = results->entries.capacity = 0;
        results->index = (hash_index){0};
    }
    const shared_entry entry = {
        key.count, arena_copy(results->memory, key.items, key.count, sizeof *key.items),
        arena_copy(results->memory, values.items, values.count, sizeof *values.items)};
    if (entry.key != NULL && entry.values != NULL &&
        LIST_RESERVE(results->entries, 1, results->memory) &&
        hash_add(&results->index, hash_of(key), results->entries.count, results->memory))
        results->entries.items[results->entries.count++] = entry;
    (void)pthread_mutex_unlock(&results->lock);
}
