#include "ugf/band.h"

#include <string.h>

#include "base/count.h"

enum {
    EXTRA_REACH = 8192,
    PIECES = 128 /* A band is trimmed by about one part in so many at a time. */
};

/* No tap weighs less, so that its product with what a band keeps is still a normal number. */
static const double LIGHTEST_TAP = 1e-50;

size_t band_reach(const lattice *sum)
{
    return whole_blocks(1 + 2 * sum->widest + lesser_size(16 * sum->widest, EXTRA_REACH));
}

/* With one block for the alignment. */
size_t band_room(const lattice *sum)
{
    return whole_blocks(sum->far) + 2 * band_reach(sum) + SHIFT_BLOCK;
}

band band_open(const lattice *sum, const double *slots, double *room)
{
    const size_t misaligned = (uintptr_t)room / sizeof *room % SHIFT_BLOCK;
    memset(room, 0, band_room(sum) * sizeof *room);
    return (band){.sum = sum,
                  .slots = slots,
                  .apply = shift_add_fastest(),
                  .x = room + SHIFT_BLOCK - misaligned + band_reach(sum),
                  .trim_below = BAND_TINY};
}

double band_mass(const band *b, size_t first, size_t last)
{
    double sums[4] = {0, 0, 0, 0};
    size_t at = first;
    for (; at + 4 <= last; at += 4)
        for (size_t lane = 0; lane < 4; lane++)
            sums[lane] += b->x[at + lane];
    for (; at < last; at++)
        sums[0] += b->x[at];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

moments moments_add(moments sum, taps addend)
{
    double mean = 0;
    for (size_t i = 0; i < addend.count; i++)
        mean += addend.weights[i] * (double)addend.offsets[i];
    for (size_t i = 0; i < addend.count; i++) {
        const double distance = (double)addend.offsets[i] - mean;
        sum.variance += addend.weights[i] * distance * distance;
        sum.stray[LOWER] = greater(sum.stray[LOWER], -distance);
        sum.stray[UPPER] = greater(sum.stray[UPPER], distance);
    }
    sum.mean += mean;
    return sum;
}

/* Bennett's inequality. It holds for any greater variance and stray too, so both are kept from
 * zero; and half a step covers the rounding of the mean. */
double moments_tail(moments sum, side end, double position)
{
    const double gap = (end == LOWER ? sum.mean - position : position - sum.mean) - 0.5;
    if (!(gap > 0))
        return 1;
    const double stray = greater(sum.stray[end], 1);
    const double scale = greater(sum.variance, 1e-100) / (stray * stray);
    const double reach = gap / stray;
    return exp(reach - (scale + reach) * log1p(reach / scale));
}

/* At least the probability that a sum which has come to `position` will not end beyond `end`. */
static double chance_of_return(const band *b, side end, size_t position)
{
    if (b->rests == NULL)
        return 1;
    const size_t edge = end == LOWER ? b->sum->near : b->sum->far - 1;
    return moments_tail(b->rests[b->added], opposite(end), (double)edge - (double)position);
}

/* Whether the outermost positions at one end mattered so little that they have left the band. */
static bool trim(band *b, side end)
{
    const size_t width = b->last - b->first;
    if (width == 0)
        return false;
    const size_t count = lesser_size(width, whole_blocks(width / PIECES + 1));
    const size_t first = end == LOWER ? b->first : b->last - count;
    const double mass = band_mass(b, first, first + count);
    const double chance = chance_of_return(b, end, end == LOWER ? first + count - 1 : first);
    if (!(mass * chance < b->trim_below))
        return false;
    b->misplaced += mass * chance;
    b->beyond[end] += chance < 1 ? mass : 0;
    memset(b->x + first, 0, count * sizeof *b->x);
    b->first += end == LOWER ? count : 0;
    b->last -= end == UPPER ? count : 0;
    return true;
}

static void tidy(band *b)
{
    const size_t far = b->sum->far;
    b->furthest = greater_size(b->furthest, b->last);
    if (b->last > far) {
        b->beyond[UPPER] += band_mass(b, far, b->last);
        memset(b->x + far, 0, (b->last - far) * sizeof *b->x);
        b->last = far;
    }
    for (side end = LOWER; end <= UPPER; end++)
        while (trim(b, end))
            continue;
}

size_t taps_furthest(taps shifts)
{
    size_t furthest = 0;
    for (size_t i = 0; i < shifts.count; i++)
        furthest = greater_size(furthest, shifts.offsets[i]);
    return furthest;
}

void band_start(band *b)
{
    const taps terms = band_taps(b, 0);
    for (size_t i = 0; i < terms.count; i++)
        b->x[terms.offsets[i]] += terms.weights[i];
    b->last = taps_furthest(terms) + 1;
    b->added = 1;
    tidy(b);
}

bool fuse(taps a, taps b, size_t furthest, fusion *out)
{
    const size_t most = lesser_size(MOST_TAPS, a.count + b.count);
    if (a.count > MOST_TAPS)
        return false;
    out->count = 0;
    for (size_t i = 0; i < a.count; i++)
        for (size_t j = 0; j < b.count; j++) {
            const size_t offset = a.offsets[i] + b.offsets[j];
            const double weight = a.weights[i] * b.weights[j];
            const size_t at = fusion_find(out, offset);
            if (at == most || offset > furthest || (weight > 0 && weight < LIGHTEST_TAP))
                return false;
            out->weights[at] = (at < out->count ? out->weights[at] : 0) + weight;
            out->offsets[at] = offset;
            out->count += at == out->count;
        }
    return true;
}

void band_sweep(band *b, size_t end)
{
    fusion fused[2];
    end = lesser_size(end, b->added + MOST_TAPS);
    taps shifts = band_taps(b, b->added++);
    while (b->added < end &&
           fuse(shifts, band_taps(b, b->added), band_reach(b->sum), &fused[b->added % 2]))
        shifts = fusion_taps(&fused[b->added++ % 2]);
    b->last += taps_furthest(shifts);
    b->apply(b->x, b->first / SHIFT_BLOCK * SHIFT_BLOCK, whole_blocks(b->last), shifts);
    tidy(b);
}
