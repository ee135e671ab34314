#include "base/key_set.h"

#include <string.h>

enum {
    FEWEST_SLOTS = 16,
    MOST_KEYS = 1 << 29,
    EIGHTHS_FULL = 5,
    LOOK_AHEAD = 32
};

static size_t slot_count(const key_set *set)
{
    return (size_t)set->mask + 1;
}

KERNEL void add_all(key_set *set, size_t width, const key_set *from)
{
    for (size_t i = 0; i < from->count; i++) {
        const uint64_t *key = from->keys + i * width;
        const uint64_t hash = key_hash(width, key);
        if (i + LOOK_AHEAD < from->count)
            __builtin_prefetch(key_home(set, key_hash(width, key + LOOK_AHEAD * width)));
        key_put(set, width, key, hash, key_slot(set, width, key, hash));
    }
}

bool key_set_grow(key_set *set, size_t extra)
{
    key_set grown = {set->width, set->memory, .mask = FEWEST_SLOTS - 1};
    if (set->count + extra > MOST_KEYS || (grown.room = arena_nest(set->memory)) == NULL)
        return false;
    while ((grown.capacity = slot_count(&grown) / 8 * EIGHTHS_FULL) < set->count + extra)
        grown.mask = 2 * grown.mask + 1;
    grown.slots = arena_allocate(grown.room, slot_count(&grown), sizeof *grown.slots);
    grown.keys = arena_take(grown.room, grown.capacity, set->width * sizeof *grown.keys);
    if (grown.slots == NULL || grown.keys == NULL)
        return false;
    if (set->width == 1)
        add_all(&grown, 1, set);
    else
        add_all(&grown, set->width, set);
    if (set->room != NULL)
        arena_free(set->room);
    *set = grown;
    return true;
}

void key_set_clear(key_set *set)
{
    if (set->count > 0)
        memset(set->slots, 0, slot_count(set) * sizeof *set->slots);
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
