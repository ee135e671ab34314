/* The censuses of like units: how many are in each slot of one unit's tally. */
#ifndef FMSS_MARKOV_PRODUCT_CENSUS_H
#define FMSS_MARKOV_PRODUCT_CENSUS_H

#include <stdbool.h>
#include <stddef.h>

enum {
    MOST_CENSUS_SLOTS = 6
};

/* Start from {width, {units}}, which is the first. */
typedef struct slot_census {
    size_t width;
    size_t units[MOST_CENSUS_SLOTS];
} slot_census;

/* Moves on to the next; false after the last. */
static inline bool census_next(slot_census *c)
{
    size_t at = 0;
    while (at + 1 < c->width && c->units[at] == 0)
        at++;
    if (at + 1 == c->width)
        return false;
    const size_t left = c->units[at] - 1;
    c->units[at] = 0;
    c->units[at + 1]++;
    c->units[0] = left;
    return true;
}

#endif
