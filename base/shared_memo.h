/* Costly results that threads share, each under some numbers. It forgets all once it is large. */
#ifndef FMSS_BASE_SHARED_MEMO_H
#define FMSS_BASE_SHARED_MEMO_H

#include "base/arena.h"

typedef struct shared_memo shared_memo;

typedef struct number_span {
    size_t count;
    double *items;
} number_span;

/* It lasts as long as `memory`. NULL if that runs out. */
shared_memo *shared_memo_new(arena *memory);

/* Whether it has the values, which it then copies. One key always has as many. */
bool shared_memo_find(shared_memo *results, number_span key, number_span values);

/* Stores a copy; or, without the memory for it, nothing. */
void shared_memo_store(shared_memo *results, number_span key, number_span values);

#endif
