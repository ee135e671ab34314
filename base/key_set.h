/* Keys of a few words each, numbered in the order in which they came. Millions cost little more
 * than their own words, and growing leaves nothing behind in the arena. */
#ifndef FMSS_BASE_KEY_SET_H
#define FMSS_BASE_KEY_SET_H

#include "base/hash.h"
#include "base/processor.h"

#define NO_KEY UINT32_MAX

/* Start from the first two fields. */
typedef struct key_set {
    size_t width; /* In words. */
    arena *memory;

    size_t count, capacity;
    uint64_t *keys;
    uint32_t *slots; /* Within `mask`, a key's number plus one; and above it, some of its hash. */
    uint32_t mask;
    arena *room;
} key_set;

/* Makes room for `extra` more keys, which may move them all. False if memory runs out. */
bool key_set_grow(key_set *set, size_t extra);

static inline bool key_set_reserve(key_set *set, size_t extra)
{
    return set->capacity - set->count >= extra || key_set_grow(set, extra);
}

/* It keeps its room. */
void key_set_clear(key_set *set);

static inline const uint64_t *key_at(const key_set *set, size_t number)
{
    return set->keys + number * set->width;
}

/* The number of a key, which it adds if that is new. NO_KEY if memory runs out. */
uint32_t key_set_intern(key_set *set, const uint64_t *key);

/* ---- For tight loops, on a set that has had some room. `width` is its own. ------------------- */

KERNEL uint64_t key_hash(size_t width, const uint64_t *key)
{
    uint64_t hash = 0;
    for (size_t w = 0; w < width; w++)
        hash = hash_mix(hash, key[w]);
    return hash_mix(hash, 0);
}

KERNEL bool keys_equal(size_t width, const uint64_t *a, const uint64_t *b)
{
    size_t w = 0;
    while (w < width && a[w] == b[w])
        w++;
    return w == width;
}

/* Where the search for a key begins. */
KERNEL uint32_t *key_home(const key_set *set, uint64_t hash)
{
    return &set->slots[hash >> 32 & set->mask];
}

/* The slot that has the key, or else the empty one where it belongs. */
KERNEL uint32_t *key_slot(const key_set *set, size_t width, const uint64_t *key, uint64_t hash)
{
    const uint32_t mask = set->mask;
    for (size_t at = hash >> 32;; at++) {
        uint32_t *slot = &set->slots[at & mask];
        if (*slot == 0 || (((*slot ^ hash) & ~mask) == 0 &&
                           keys_equal(width, set->keys + ((*slot & mask) - 1) * width, key)))
            return slot;
    }
}

/* NO_KEY for an empty slot. */
KERNEL uint32_t key_number(const key_set *set, const uint32_t *slot)
{
    return (*slot & set->mask) - 1;
}

/* Adds a key at its empty slot. The set must have room. */
KERNEL void key_put(key_set *set, size_t width, const uint64_t *key, uint64_t hash, uint32_t *slot)
{
    for (size_t w = 0; w < width; w++)
        set->keys[set->count * width + w] = key[w];
    *slot = ((uint32_t)hash & ~set->mask) | (uint32_t)++set->count;
}

#endif
