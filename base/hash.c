#include "base/hash.h"

#include <string.h>

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size)
{
    const unsigned char *at = bytes;
    uint64_t word = 0;
    for (; size >= sizeof word; size -= sizeof word, at += sizeof word) {
        memcpy(&word, at, sizeof word);
        hash = hash_mix(hash, word);
    }
    for (word = 1; size > 0; size--)
        word = word << 8 | *at++;
    return hash_mix(hash, word);
}

hash_probe hash_find(uint64_t hash)
{
    const uint32_t folded = (uint32_t)(hash ^ hash >> 32);
    return (hash_probe){folded, folded};
}

bool hash_next(const hash_index *index, hash_probe *probe, size_t *item)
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

static void put(hash_index *index, struct hash_slot slot)
{
    size_t at = slot.hash;
    while (index->slots[at & (index->capacity - 1)].after_item != 0)
        at++;
    index->slots[at & (index->capacity - 1)] = slot;
    index->count++;
}

bool hash_add(hash_index *index, uint64_t hash, size_t item, arena *memory)
{
    if (item >= UINT32_MAX)
        return false;
    if (2 * index->count >= index->capacity) {
        hash_index grown = {.capacity = index->capacity == 0 ? 64 : 2 * index->capacity};
        grown.slots = arena_allocate(memory, grown.capacity, sizeof *grown.slots);
        if (grown.slots == NULL)
            return false;
        for (size_t i = 0; i < index->capacity; i++)
            if (index->slots[i].after_item != 0)
                put(&grown, index->slots[i]);
        *index = grown;
    }
    put(index, (struct hash_slot){hash_find(hash).hash, (uint32_t)item + 1});
    return true;
}
