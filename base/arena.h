/* Memory with one owner: many allocations, freed together. */
#ifndef FMSS_BASE_ARENA_H
#define FMSS_BASE_ARENA_H

#include <stddef.h>

#include "base/error.h"

/* A zeroed arena is empty and ready. */
typedef struct arena {
    struct arena_block *block;
    size_t used;
    struct nested_arena *nested;
} arena;

/* Zeroed room for `count` items, which may be none. NULL only where memory or size_t runs out. */
void *arena_allocate(arena *memory, size_t count, size_t size);

/* The same, not zeroed: what is never written of a large room then costs no memory. */
void *arena_take(arena *memory, size_t count, size_t size);

/* A copy of `count` items, or NULL. */
void *arena_copy(arena *memory, const void *items, size_t count, size_t size);

/* A formatted string, or NULL. */
char *arena_print(arena *memory, const char *format, ...) PRINTF_LIKE(2, 3);

/* The bytes that it has given out, with what they left unused of its older blocks. */
size_t arena_size(const arena *memory);

/* An empty arena that is freed as this one is reset or freed, or NULL. */
arena *arena_nest(arena *memory);

/* Drops every allocation, and keeps the newest block for the next ones. */
void arena_reset(arena *memory);

void arena_free(arena *memory);

/* Points `pointer` at `count` zeroed items, or returns from the calling function. */
#define ALLOCATE(pointer, count, memory, error)                                                    \
    do {                                                                                           \
        (pointer) = arena_allocate(memory, count, sizeof *(pointer));                              \
        if ((pointer) == NULL)                                                                     \
            return OUT_OF_MEMORY(error);                                                           \
    } while (0)

/* An array that grows inside an arena. A zeroed one is empty. */
#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

/* Makes the array at `*items_address`, of `count` items, hold `extra` more. */
bool arena_reserve(arena *memory, void *items_address, size_t count, size_t *capacity, size_t extra,
                   size_t size);

/* Whether there is now room for `extra` more items. Pointers into the list go stale. */
#define LIST_RESERVE(list, extra, memory)                                                          \
    ((list).capacity - (list).count >= (extra) ||                                                  \
     arena_reserve(memory, &(list).items, (list).count, &(list).capacity, extra,                   \
                   sizeof *(list).items))

/* Appends `item`, or returns from the calling function. */
#define APPEND(list, item, memory, error)                                                          \
    do {                                                                                           \
        if (!LIST_RESERVE(list, 1, memory))                                                        \
            return OUT_OF_MEMORY(error);                                                           \
        (list).items[(list).count] = (item);                                                       \
        (list).count++;                                                                            \
    } while (0)

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

#endif
