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

/* The positions of `count` numbers, by rising number. */
fmss_status sort_numbers(size_t count, const double *numbers, arena *memory, keyed **out,
                         fmss_error *error);

/* Sorts numbers in place, and drops their repeats. */
fmss_status sort_distinct(size_t *count, double *numbers, arena *scratch, fmss_error *error);

/* How many of the sorted items have a key of at most `bound`. */
static inline size_t count_up_to(size_t count, const keyed *items, double bound)
{
    const keyed *base = items;
    for (size_t left = count; left > 1; left -= left / 2)
        base += left / 2 * (base[left / 2 - 1].key <= bound);
    return (size_t)(base - items) + (count > 0 && base->key <= bound);
}

#endif
