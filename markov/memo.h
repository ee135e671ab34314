/* Recent results by chain and point, in a few megabytes. What is in use stays. */
#ifndef FMSS_MARKOV_MEMO_H
#define FMSS_MARKOV_MEMO_H

#include "markov/chain.h"

typedef struct memo_key {
    const process *source;
    const double *point; /* One number for each of its law's inputs. */
    size_t topic;        /* Tells apart the results at one point. */
} memo_key;

typedef struct memo_page {
    arena memory;
    LIST(struct memo_entry) entries;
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
