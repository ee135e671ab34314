/* Recent results by owner and point, in a few megabytes. What is in use stays. */
#ifndef FMSS_BASE_MEMO_H
#define FMSS_BASE_MEMO_H

#include "base/hash.h"

typedef struct memo_key {
    const void *owner;
    const double *point;
    size_t dimension; /* Of the point; the same for all keys of one owner and topic. */
    size_t topic;     /* Tells apart the results at one point. */
} memo_key;

typedef struct memo_page {
    arena memory;
    LIST(struct memo_record) entries;
    hash_index index;
    size_t bytes;
} memo_page;

/* A zeroed memo is empty. When `current` is full, it replaces `previous`. */
typedef struct memo {
    memo_page current, previous;
} memo;

/* The values that were stored, or NULL. They last until the next call on the memo. */
const double *memo_find(memo *results, memo_key key);

/* Stores a copy under a new key; or, without the memory for it, nothing. */
void memo_store(memo *results, memo_key key, size_t count, const double *values);

/* Leaves it empty, and holding no memory. */
void memo_clear(memo *results);

#endif
