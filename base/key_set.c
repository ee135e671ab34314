#include "base/key_set.h"

#include <string.h>

enum {
    FEWEST_SLOTS = 16,
    MOST_KEYS = 1 << 29,
    LOOK_AHEAD = 16
};

static void add_all(key_set *set, const key_set *from)
{
    for (size_t i = 0; i < from->count; i++) {
        if (i + LOOK_AHEAD < from->count)
            __builtin_prefetch(key_home(set, key_hash(set->width, key_at(from, i + LOOK_AHEAD))));
        const uint64_t *key = key_at(from, i);
        const uint64_t hash = key_hash(set->width, key);
        key_put(set, set->width, key, hash, key_slot(set, set->width, key, hash));
    }
}

bool key_set_grow(key_set *set, size_t extra)
{
    key_set grown = {set->width, set->memory, .capacity = FEWEST_SLOTS / 2};
    if (set->count + extra > MOST_KEYS || (grown.room = arena_nest(set->memory)) == NULL)
        return false;
    while (grown.capacity < set->count + extra)
        grown.capacity *= 2;
    grown.mask = (uint32_t)(2 * grown.capacity - 1);
    grown.slots = arena_allocate(grown.room, 2 * grown.capacity, sizeof *grown.slots);
    grown.keys = arena_take(grown.room, grown.capacity, set->width * sizeof *grown.keys);
    if (grown.slots == NULL || grown.keys == NULL)
        return false;
    add_all(&grown, set);
    if (set->room != NULL)
        arena_free(set->room);
    *set = grown;
    return true;
}

void key_set_clear(key_set *set)
{
    if (set->count > 0)
        memset(set->slots, 0, 2 * set->capacity * sizeof *set->slots);
    set->count = 0;
}

uint32_t key_set_intern(key_set *set, const uint64_t *key)
{
    if (!key_set_reserve(set, 1))
        return NO_KEY;
    const uint64_t hash = key_hash(set->width, key);
    uint32_t *slot = key_slot(set, set->width, key, hash);
    if (*slot == 0)
        key_put(set, set->width, key, hash, slot);
    return key_number(set, slot);
}
