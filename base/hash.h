/* An index from hashes to the positions of items that the caller keeps. */
#ifndef FMSS_BASE_HASH_H
#define FMSS_BASE_HASH_H

#include <stdint.h>

#include "base/arena.h"

/* A zeroed index is empty. */
typedef struct hash_index {
    struct hash_slot {
        uint32_t hash;
        uint32_t after_item; /* The item's position plus one; 0 in an empty slot. */
    } * slots;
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

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size);

hash_probe hash_find(uint64_t hash);

/* Gives the next item that may have the probe's hash; false when there are no more. */
bool hash_next(const hash_index *index, hash_probe *probe, size_t *item);

/* False if memory runs out. */
bool hash_add(hash_index *index, uint64_t hash, size_t item, arena *memory);

#endif
