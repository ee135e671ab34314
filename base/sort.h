/* Puts positions in the order of their keys. */
#ifndef FMSS_BASE_SORT_H
#define FMSS_BASE_SORT_H

#include "base/arena.h"

typedef struct keyed {
    double key;
    size_t position;
} keyed;

/* Sorts by rising key, and keeps equal keys in order. It is quick on a few long rising runs.
 * `*items` may move into `scratch`. No key is NaN. */
fmss_status sort_keyed(size_t count, keyed **items, arena *scratch, fmss_error *error);

#endif
