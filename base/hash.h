/* An index from hashes to the positions of items that the caller keeps. */
#ifndef FMSS_BASE_HASH_H
#define FMSS_BASE_HASH_H

#include <stdint.h>

#include "base/arena.h"

struct hash_slot {
    uint32_t hash;
    uint32_t after_item; /* The item's position plus one; 0 in an empty slot. */
};

/* A zeroed index is empty. */
typedef struct hash_index {
    struct hash_slot *slots;
    size_t count, capacity;
} hash_index;

/* A walk over the items that have one hash. */
typedef struct hash_probe {
    uint32_t hash;
    size_t at;
} hash_probe;

static inline uint64_t hash_mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ (hash >> 29);
}

/* A fixed pseudo-random number in [0, 1) for each pair. */
static inline double hash_fraction(uint64_t first, uint64_t second)
{
    return (double)(hash_mix(hash_mix(hash_mix(1, first), second), 1) >> 11) * 0x1p-53;
}

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size);

static inline hash_probe hash_find(uint64_t hash)
{
    const uint32_t folded = (uint32_t)(hash ^ hash >> 32);
    return (hash_probe){folded, folded};
}

/* Gives the next item that may have the probe's hash; false when there are no more. */
static inline bool hash_next(const hash_index *index, hash_probe *probe, size_t *item)
{
    if (index->capacity == 0)
        return false;
    for (;;) {
        const struct hash_slot slot = index->slots[probe->at++ & (index->capacity - 1)];
        if (slot.after_item == 0)
            return false;
        if (slot.hash == probe->hash) {
            *item = slot.after_item - 1;
            return true;
        }
    }
}

/* Both are false if memory runs out. The first makes room for `count` items in all. */
bool hash_reserve(hash_index *index, size_t count, arena *memory);
bool hash_add(hash_index *index, uint64_t hash, size_t item, arena *memory);

#endif
