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

static void put(hash_index *index, struct hash_slot slot)
{
    size_t at = slot.hash;
    while (index->slots[at & (index->capacity - 1)].after_item != 0)
        at++;
    index->slots[at & (index->capacity - 1)] = slot;
    index->count++;
}

bool hash_reserve(hash_index *index, size_t count, arena *memory)
{
    if (2 * count <= index->capacity)
        return true;
    hash_index grown = {.capacity = 64};
    while (grown.capacity < 2 * count)
        grown.capacity *= 2;
    grown.slots = arena_allocate(memory, grown.capacity, sizeof *grown.slots);
    if (grown.slots == NULL)
        return false;
    for (size_t i = 0; i < index->capacity; i++)
        if (index->slots[i].after_item != 0)
            put(&grown, index->slots[i]);
    *index = grown;
    return true;
}

bool hash_add(hash_index *index, uint64_t hash, size_t item, arena *memory)
{
    if (item >= UINT32_MAX || !hash_reserve(index, index->count + 1, memory))
        return false;
    put(index, (struct hash_slot){hash_find(hash).hash, (uint32_t)item + 1});
    return true;
}
