/* Time cut into stretches, over each of which the clocks of a rate are unknowns like any other.
 * No search copes with all of time at once, where values span too many orders of size. */
#ifndef FMSS_MODEL_BIND_STRETCH_H
#define FMSS_MODEL_BIND_STRETCH_H

#include "expr/walk.h"

/* Together they run from 1e-6 to 4e9 times the maintenance interval, or the unit of time. */
enum {
    STRETCH_COUNT = 13
};

/* The unknowns are numbered anew, so that a stretch costs the same in a model of any size. */
typedef struct time_stretch {
    expression_pool pool;
    walk path; /* Over what is copied. */
    LIST(interval) box;
    expr time, age;
    double end;
    bool overflows; /* Some exp or power is too large or too small here to compute with. */
} time_stretch;

/* Copies `count` expressions into stretch number `which`, and changes them to their copies.
 * `cycle` is the greatest age, or 0 if there is none. */
fmss_status stretch_copy(const expression_pool *from, size_t count, expr *roots, size_t which,
                         double cycle, arena *memory, time_stretch *out, fmss_error *error);

#endif
