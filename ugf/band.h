/* The distribution of a lattice's first addends, in one array to which each next one is applied in
 * place. Its tails are trimmed as it goes: that saves most of the work, and keeps clear of
 * subnormal numbers. */
#ifndef FMSS_UGF_BAND_H
#define FMSS_UGF_BAND_H

#include "ugf/gate.h"
#include "ugf/moments.h"
#include "ugf/shift_add.h"

/* Less than this is trimmed in any case. */
#define BAND_TINY 1e-250

typedef struct band {
    const lattice *sum;
    const double *slots;
    shift_add apply;

    double *x; /* By position. It is zero outside first to last. */
    size_t first, last;
    size_t added; /* The addends that it holds. */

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

/* The furthest offset of one sweep. The array has that to spare at each end. */
size_t band_reach(const lattice *sum);

/* The doubles that it needs. */
size_t band_room(const lattice *sum);

/* A band of zeros in `room`, which trims only what is tiny. */
band band_open(const lattice *sum, const double *slots, double *room);

/* Puts the first addend into a band of zeros. */
void band_start(band *b);

/* Applies the next addend, and as many more before number `end` as pay in the same sweep; at most
 * MOST_TAPS in all. */
void band_sweep(band *b, size_t end);

/* The probability of the positions from `first` up to `last`. */
double band_mass(const band *b, size_t first, size_t last);

#endif
