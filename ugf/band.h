/* The distribution of a lattice's first addends, in one array to which each next one is applied in
 * place. Its tails are trimmed as it goes: that saves most of the work, and keeps clear of
 * subnormal numbers. */
#ifndef FMSS_UGF_BAND_H
#define FMSS_UGF_BAND_H

#include "fuzzy/interval.h"
#include "ugf/gate.h"
#include "ugf/shift_add.h"

/* Less than this is trimmed in any case. */
#define BAND_TINY 1e-250

/* Of a sum of independent addends; all zero for a sum of nothing. */
typedef struct moments {
    double mean, variance;
    double stray[2]; /* By side: the furthest that any one addend lies from its own mean. */
} moments;

/* The moments after one more addend, which has each offset with its weight as the probability. */
moments moments_add(moments sum, taps addend);

/* At least the probability that the sum comes to `position`, or lies beyond it toward `end`. */
double moments_tail(moments sum, side end, double position);

typedef struct band {
    const lattice *sum;
    const double *slots;
    shift_add apply;

    double *x; /* By position. It is zero outside first to last. */
    size_t first, last;
    size_t furthest; /* The most that `last` has been. */
    size_t added;    /* The addends that it holds. */

    /* A trim may misplace less than this. Given the moments of the addends from each on, positions
     * leave also where the sum is all but sure to end below `near`, or to overflow. */
    double trim_below;
    const moments *rests;

    double beyond[2]; /* By side: what has left it for one of those two ends. */
    double misplaced; /* At least what trimming has lost, or has put on the wrong side. */
} band;

static inline size_t whole_blocks(size_t count)
{
    return (count + SHIFT_BLOCK - 1) / SHIFT_BLOCK * SHIFT_BLOCK;
}

static inline taps band_taps(const band *b, size_t addend)
{
    const lattice_addend *own = &b->sum->addends[addend];
    return (taps){own->terms.count, own->offsets, b->slots + own->terms.first};
}

size_t taps_furthest(taps shifts);

/* The furthest offset of one sweep. The array has that to spare at each end. */
size_t band_reach(const lattice *sum);

/* The doubles that it needs. */
size_t band_room(const lattice *sum);

/* A band of zeros in `room`, which trims only what is tiny. */
band band_open(const lattice *sum, const double *slots, double *room);

/* Puts the first addend into a band of zeros. */
void band_start(band *b);

enum {
    MOST_TAPS = 24
};

/* Several addends as one set of taps, so that one sweep of the array applies them. */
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

/* Applies the next addend, and as many more before number `end` as pay in the same sweep; at most
 * MOST_TAPS in all. */
void band_sweep(band *b, size_t end);

/* The probability of the positions from `first` up to `last`. */
double band_mass(const band *b, size_t first, size_t last);

#endif
