/* Several addends of a lattice as one set of taps, so that one sweep of the array applies them. */
#ifndef FMSS_UGF_FUSION_H
#define FMSS_UGF_FUSION_H

#include "ugf/shift_add.h"

enum {
    MOST_TAPS = 24
};

typedef struct fusion {
    size_t count;
    size_t offsets[MOST_TAPS];
    double weights[MOST_TAPS];
} fusion;

/* The taps that do what `a` and then `b` do. False if they would cost more than those two, or have
 * an offset past `furthest`. For units of one capacity, each adds a single tap. */
bool fuse(taps a, taps b, size_t furthest, fusion *out);

static inline taps fusion_taps(const fusion *both)
{
    return (taps){both->count, both->offsets, both->weights};
}

/* The tap that has this offset, or their number. */
static inline size_t fusion_find(const fusion *both, size_t offset)
{
    size_t at = 0;
    while (at < both->count && both->offsets[at] != offset)
        at++;
    return at;
}

#endif
