#include "base/arena.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
/* GCC takes the poisoning of fresh memory for a read of it. */
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#else
#define ASAN_POISON_MEMORY_REGION(address, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(address, size) ((void)0)
#endif

enum {
    SMALLEST_BLOCK = 8 << 10,
    LARGEST_STEP = 4 << 20
};

struct arena_block {
    struct arena_block *older;
    size_t size;
    alignas(max_align_t) unsigned char bytes[];
};

static bool add_block(arena *memory, size_t needed)
{
    size_t size = memory->block == NULL ? SMALLEST_BLOCK : 2 * memory->block->size;
    if (size > LARGEST_STEP)
        size = LARGEST_STEP;
    if (size < needed)
        size = needed;
    struct arena_block *block = malloc(sizeof *block + size);
    if (block == NULL)
        return false;
    block->older = memory->block;
    block->size = size;
    ASAN_POISON_MEMORY_REGION(block->bytes, size);
    memory->block = block;
    memory->used = 0;
    return true;
}

/* The gap after the room lets AddressSanitizer see an overrun. */
void *arena_take(arena *memory, size_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4)
        return NULL;
    const size_t padded = (bytes / alignof(max_align_t) + 1) * alignof(max_align_t);
    if ((memory->block == NULL || memory->block->size - memory->used < padded) &&
        !add_block(memory, padded))
        return NULL;
    void *room = memory->block->bytes + memory->used;
    memory->used += padded;
    ASAN_UNPOISON_MEMORY_REGION(room, bytes);
    return room;
}

void *arena_allocate(arena *memory, size_t count, size_t size)
{
    void *room = arena_take(memory, count, size);
    return room == NULL ? NULL : memset(room, 0, count * size);
}

void *arena_copy(arena *memory, const void *items, size_t count, size_t size)
{
    void *room = arena_take(memory, count, size);
    return room == NULL || count == 0 ? room : memcpy(room, items, count * size);
}

char *arena_print(arena *memory, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);

    char *text = length < 0 ? NULL : arena_take(memory, (size_t)length + 1, 1);
    if (text != NULL) {
        va_start(arguments, format);
        (void)vsnprintf(text, (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
    return text;
}

bool arena_reserve(arena *memory, void *items_address, size_t count, size_t *capacity, size_t extra,
                   size_t size)
{
    if (extra > SIZE_MAX / 4)
        return false;
    const size_t wanted = count + (extra > count + 8 ? extra : count + 8);
    void *grown = arena_take(memory, wanted, size);
    if (grown == NULL)
        return false;
    void *items = NULL;
    memcpy(&items, items_address, sizeof items);
    if (count > 0)
        memcpy(grown, items, count * size);
    memcpy(items_address, &grown, sizeof grown);
    *capacity = wanted;
    return true;
}

size_t arena_size(const arena *memory)
{
    size_t size = memory->used;
    for (const struct arena_block *block = memory->block; block != NULL; block = block->older)
        size += block == memory->block ? 0 : block->size;
    return size;
}

struct nested_arena {
    arena own;
    struct nested_arena *older;
};

arena *arena_nest(arena *memory)
{
    struct nested_arena *inner = arena_take(memory, 1, sizeof *inner);
    if (inner == NULL)
        return NULL;
    *inner = (struct nested_arena){.older = memory->nested};
    memory->nested = inner;
    return &inner->own;
}

static void free_nested(arena *memory)
{
    for (; memory->nested != NULL; memory->nested = memory->nested->older)
        arena_free(&memory->nested->own);
}

static void free_blocks(struct arena_block *block)
{
    while (block != NULL) {
        struct arena_block *older = block->older;
        free(block);
        block = older;
    }
}

void arena_reset(arena *memory)
{
    if (memory->block == NULL)
        return;
    free_nested(memory);
    free_blocks(memory->block->older);
    memory->block->older = NULL;
    ASAN_POISON_MEMORY_REGION(memory->block->bytes, memory->used);
    memory->used = 0;
}

void arena_free(arena *memory)
{
    free_nested(memory);
    free_blocks(memory->block);
    *memory = (arena){0};
}
