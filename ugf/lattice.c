/* The distribution lives in one array, to which each addend is applied in place. Its tails are
 * trimmed as it goes: that saves most of the work, and keeps clear of subnormal numbers. So are the
 * positions from which the sum is all but sure to end below `near`, or to overflow. */
#include "ugf/lattice.h"

#include <math.h>
#include <string.h>

#include "base/count.h"
#include "ugf/moments.h"
#include "ugf/shift_add.h"

/* The first try trims by a guess at the smaller of the two tails that matter. If all that it
 * may have misplaced could show in that tail, a second try trims only what is tiny. */
static const double NEGLIGIBLE = 1e-12;
static const double TRIM_SHARE = 1e-18;
static const double TINY = 1e-250;

/* No fused tap weighs less, so that its product with what is tiny is still a normal number. */
static const double LIGHTEST_TAP = 1e-50;

enum {
    MOST_TAPS = 24,
    EXTRA_REACH = 8192,
    PIECES = 128,       /* A band is trimmed by about one part in so many at a time. */
    FORESEE_FROM = 1024 /* Positions. Fewer are swept sooner than their ends are foreseen. */
};

/* A distribution over positions, which is zero outside first to last. */
typedef struct band {
    double *x;
    size_t first, last;
    size_t added;     /* The addends that it holds. */
    double beyond[2]; /* By side: what has left it to end below `near`, and to overflow. */
    double misplaced; /* At least what trimming has lost, or has put on the wrong side. */
} band;

typedef struct pass {
    const lattice *sum;
    const double *slots;
    shift_add apply;
    double trim_below;
    const moments *rests; /* Of the addends from each on; NULL if ends are not to be foreseen. */
    size_t *offsets;      /* Room for the taps of any step. */
    double *weights;
} pass;

static size_t round_up(size_t count)
{
    return (count + SHIFT_BLOCK - 1) / SHIFT_BLOCK * SHIFT_BLOCK;
}

/* How far the addends of one sweep may reach together, which the array has to spare at each end. */
static size_t reach(const lattice *sum)
{
    return round_up(2 * sum->widest + SHIFT_BLOCK +
                    (sum->widest < EXTRA_REACH / 16 ? 16 * sum->widest : EXTRA_REACH));
}

static size_t band_room(const lattice *sum)
{
    return round_up(sum->far) + 2 * reach(sum) + SHIFT_BLOCK;
}

static size_t taps_room(const lattice *sum)
{
    return 2 * (sum->most_terms + MOST_TAPS);
}

size_t lattice_forward_room(const lattice *sum)
{
    return taps_room(sum) + band_room(sum) +
           (sum->addend_count + 1) * (sizeof(moments) / sizeof(double));
}

/* A backward pass keeps the distribution before every so many addends, and works out those in
 * between again. */
static size_t stretch(const lattice *sum)
{
    return (size_t)sqrt((double)sum->addend_count) + 1;
}

size_t lattice_backward_room(const lattice *sum)
{
    return taps_room(sum) + 2 * band_room(sum) + 2 * stretch(sum) * (sum->far + 2);
}

static pass pass_over(const lattice *sum, const double *slots, double *room)
{
    return (pass){.sum = sum,
                  .slots = slots,
                  .apply = shift_add_fastest(),
                  .trim_below = TINY,
                  .offsets = (size_t *)room,
                  .weights = room + taps_room(sum) / 2};
}

/* An empty band, aligned for the widest vectors. */
static band band_in(const lattice *sum, double *room)
{
    const size_t misaligned = (uintptr_t)room / sizeof *room % SHIFT_BLOCK;
    memset(room, 0, band_room(sum) * sizeof *room);
    return (band){.x = room + SHIFT_BLOCK - misaligned + reach(sum)};
}

static double total(const double *x, size_t count)
{
    double sums[4] = {0, 0, 0, 0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4)
        for (size_t lane = 0; lane < 4; lane++)
            sums[lane] += x[i + lane];
    for (; i < count; i++)
        sums[0] += x[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* At least the probability that a sum which has come to `position` will not end beyond `end`. */
static double chance_of_return(const pass *p, const band *b, side end, size_t position)
{
    if (p->rests == NULL)
        return 1;
    const size_t edge = end == LOWER ? p->sum->near : p->sum->far - 1;
    return moments_tail(p->rests[b->added], opposite(end), (double)edge - (double)position);
}

/* Whether the outermost positions at one end mattered so little that they have left the band. */
static bool trim(const pass *p, band *b, side end)
{
    const size_t width = b->last - b->first;
    const size_t count = lesser_size(width, round_up(width / PIECES + 1));
    const size_t first = end == LOWER ? b->first : b->last - count;
    const double mass = total(b->x + first, count);
    const double chance = chance_of_return(p, b, end, end == LOWER ? first + count - 1 : first);
    if (count == 0 || !(mass * chance < p->trim_below))
        return false;
    b->misplaced += mass * chance;
    b->beyond[end] += chance < 1 ? mass : 0;
    memset(b->x + first, 0, count * sizeof *b->x);
    b->first += end == LOWER ? count : 0;
    b->last -= end == UPPER ? count : 0;
    return true;
}

static void tidy(const pass *p, band *b)
{
    const size_t far = p->sum->far;
    if (b->last > far) {
        b->beyond[UPPER] += total(b->x + far, b->last - far);
        memset(b->x + far, 0, (b->last - far) * sizeof *b->x);
        b->last = far;
    }
    for (side end = LOWER; end <= UPPER; end++)
        while (trim(p, b, end))
            continue;
}

static void scatter_first(const pass *p, band *b)
{
    const lattice_addend *first = &p->sum->addends[0];
    for (size_t i = 0; i < first->terms.count; i++) {
        b->x[first->offsets[i]] += p->slots[first->terms.first + i];
        b->last = first->offsets[i] >= b->last ? first->offsets[i] + 1 : b->last;
    }
    b->added = 1;
    tidy(p, b);
}

static size_t furthest_of(size_t count, const size_t *offsets)
{
    size_t furthest = 0;
    for (size_t i = 0; i < count; i++)
        furthest = offsets[i] > furthest ? offsets[i] : furthest;
    return furthest;
}

/* Takes one more addend into the pass's taps, if that is cheaper than a sweep of its own: for
 * units of one capacity, each adds a single tap. */
static bool fuse(const pass *p, const lattice_addend *next, size_t *count)
{
    const size_t most = lesser_size(MOST_TAPS, *count + next->terms.count);
    size_t offsets[MOST_TAPS];
    double weights[MOST_TAPS];
    size_t fused = 0;
    for (size_t pair = 0; pair < *count * next->terms.count; pair++) {
        const size_t i = pair / next->terms.count;
        const size_t j = pair % next->terms.count;
        size_t at = 0;
        while (at < fused && offsets[at] != p->offsets[i] + next->offsets[j])
            at++;
        const double weight = p->weights[i] * p->slots[next->terms.first + j];
        if (at == most || (weight > 0 && weight < LIGHTEST_TAP))
            return false;
        weights[at] = (at < fused ? weights[at] : 0) + weight;
        offsets[at] = p->offsets[i] + next->offsets[j];
        fused += at == fused;
    }
    if (furthest_of(fused, offsets) + SHIFT_BLOCK > reach(p->sum))
        return false;
    memcpy(p->offsets, offsets, fused * sizeof *offsets);
    memcpy(p->weights, weights, fused * sizeof *weights);
    *count = fused;
    return true;
}

/* Applies as many of the next `most` addends as pay in one sweep of the array. */
static void add(const pass *p, size_t most, band *b)
{
    const lattice_addend *addends = p->sum->addends + b->added;
    taps shifts = {addends->terms.count, p->offsets, p->weights};
    size_t taken = 1;
    memcpy(p->offsets, addends->offsets, shifts.count * sizeof *p->offsets);
    memcpy(p->weights, p->slots + addends->terms.first, shifts.count * sizeof *p->weights);
    while (taken < most && fuse(p, &addends[taken], &shifts.count))
        taken++;

    b->added += taken;
    b->last += furthest_of(shifts.count, shifts.offsets);
    p->apply(b->x, b->first / SHIFT_BLOCK * SHIFT_BLOCK, round_up(b->last), shifts);
    tidy(p, b);
}

static band add_all(const pass *p, double *room, monitor *watch)
{
    const size_t count = p->sum->addend_count;
    band b = band_in(p->sum, room);
    scatter_first(p, &b);
    for (size_t turn = 0; b.added < count && b.first < b.last && !monitor_stops(watch, turn);
         turn++)
        add(p, count - b.added, &b);
    return b;
}

/* Readies a first try, which trims by the smaller tail as a normal distribution would have it. */
static void foresee(pass *p, moments *rests)
{
    const lattice *sum = p->sum;
    rests[sum->addend_count] = (moments){0};
    for (size_t k = sum->addend_count; k-- > 0;)
        rests[k] = moments_add(rests[k + 1], sum->addends[k].terms.count, sum->addends[k].offsets,
                               p->slots + sum->addends[k].terms.first);
    const double gap = fmax(fmax(sum->near > 0 ? rests->mean - (double)sum->near : 0, 0),
                            sum->overflows ? (double)sum->far - rests->mean : 0);
    const double tail = rests->variance > 0 ? exp(-gap * gap / (2 * rests->variance)) : 0;
    p->trim_below = fmax(TINY, TRIM_SHARE * tail);
    p->rests = sum->far >= FORESEE_FROM ? rests : NULL;
}

void lattice_forward(const lattice *sum, double *slots, size_t out, double *room, monitor *watch)
{
    pass p = pass_over(sum, slots, room);
    const size_t middle_count = sum->far - sum->near;
    if (sum->near > 0 || sum->overflows)
        foresee(&p, (moments *)(room + taps_room(sum) + band_room(sum)));
    for (;;) {
        const band b = add_all(&p, room + taps_room(sum), watch);
        slots[out] = b.beyond[LOWER] + total(b.x, sum->near);
        memcpy(slots + out + 1, b.x + sum->near, middle_count * sizeof *slots);
        slots[out + 1 + middle_count] = b.beyond[UPPER];

        const double middle = total(b.x + sum->near, middle_count);
        if (p.trim_below == TINY ||
            b.misplaced <= NEGLIGIBLE * fmin(sum->near > 0 ? slots[out] : middle,
                                             sum->overflows ? b.beyond[UPPER] : middle))
            return;
        p.trim_below = TINY;
    }
}

/* ---- Backward -------------------------------------------------------------------------------- */

/* A kept band is its two ends, and then its probabilities. */
static void keep(const band *b, double *kept)
{
    kept[0] = (double)b->first;
    kept[1] = (double)b->last;
    memcpy(kept + 2, b->x + b->first, (b->last - b->first) * sizeof *kept);
}

static void restore(const double *kept, band *b)
{
    memset(b->x + b->first, 0, (b->last - b->first) * sizeof *kept);
    b->first = (size_t)kept[0];
    b->last = (size_t)kept[1];
    memcpy(b->x + b->first, kept + 2, (b->last - b->first) * sizeof *kept);
}

/* The weights of positions are kept in reverse, so that the forward kernel serves to pull them
 * back: that of position i is at far - 1 - i. That of overflow fills the places below 0. What has
 * overflowed already adds a constant to an addend's gradient, which no distribution can see. */
static void pull_back(const pass *p, const lattice_addend *addend, const double *before,
                      double *weights, double *adjoints)
{
    const size_t far = p->sum->far;
    const size_t first = (size_t)before[0];
    const size_t count = (size_t)before[1] - first;
    for (size_t i = 0; i < addend->terms.count; i++) {
        const double *weight = weights + far - 1 - first - addend->offsets[i];
        double sums[4] = {0, 0, 0, 0};
        size_t at = 0;
        for (; at + 4 <= count; at += 4)
            for (size_t lane = 0; lane < 4; lane++)
                sums[lane] += before[2 + at + lane] * *(weight - at - lane);
        for (; at < count; at++)
            sums[0] += before[2 + at] * *(weight - at);
        adjoints[addend->terms.first + i] += total(sums, 4);
    }
    const taps shifts = {addend->terms.count, addend->offsets, p->slots + addend->terms.first};
    p->apply(weights, 0, round_up(far), shifts);
    for (size_t at = 0; at < far; at++)
        weights[at] = fabs(weights[at]) < TINY ? 0 : weights[at];
}

void lattice_backward(const lattice *sum, const double *slots, double *adjoints, size_t out,
                      double *room, monitor *watch)
{
    const pass p = pass_over(sum, slots, room);
    const size_t length = stretch(sum);
    const size_t size = sum->far + 2;
    band b = band_in(sum, room + taps_room(sum));
    double *weights = band_in(sum, room + taps_room(sum) + band_room(sum)).x;
    double *milestones = room + taps_room(sum) + 2 * band_room(sum);
    double *recent = milestones + length * size;
    for (size_t at = 0; at < sum->far; at++)
        weights[sum->far - 1 - at] = adjoints[at < sum->near ? out : out + 1 + at - sum->near];
    for (size_t beyond = 1; beyond <= reach(sum); beyond++)
        *(weights - beyond) = adjoints[out + 1 + sum->far - sum->near];

    scatter_first(&p, &b);
    for (size_t k = 1; k < sum->addend_count; k++) {
        if (monitor_stops(watch, k))
            return;
        if ((k - 1) % length == 0)
            keep(&b, milestones + (k - 1) / length * size);
        add(&p, 1, &b);
    }
    for (size_t end = sum->addend_count; end > 1;) {
        const size_t start = (end - 2) / length * length + 1;
        restore(milestones + (start - 1) / length * size, &b);
        for (b.added = start; b.added < end; add(&p, 1, &b))
            keep(&b, recent + (b.added - start) * size);
        for (; end > start; end--) {
            if (monitor_stops(watch, end))
                return;
            pull_back(&p, &sum->addends[end - 1], recent + (end - 1 - start) * size, weights,
                      adjoints);
        }
    }
    const lattice_addend *first = &sum->addends[0];
    for (size_t i = 0; i < first->terms.count; i++)
        adjoints[first->terms.first + i] += *(weights + sum->far - 1 - first->offsets[i]);
}
