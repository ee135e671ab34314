#include "ugf/lattice.h"

#include <string.h>

#include "base/count.h"
#include "base/processor.h"
#include "ugf/band.h"

/* ---- Forward --------------------------------------------------------------------------------- */

/* The first try trims by a guess at the smaller of the two tails that matter. If
 * all that it may have misplaced could show in that tail, a second try trims only what is tiny. */

static const double NEGLIGIBLE = 1e-12;
static const double TRIM_SHARE = 1e-18;

enum {
    FORESEE_FROM = 1024 /* Positions. Fewer are swept sooner than their ends are foreseen. */
};

static size_t rests_room(const lattice *sum)
{
    return (sum->addend_count + 1) * (sizeof(moments) / sizeof(double));
}

size_t lattice_forward_room(const lattice *sum)
{
    return band_room(sum) + rests_room(sum) +
           sum->addend_count * sizeof(lattice_addend) / sizeof(double);
}

static bool are_alike(const lattice_addend *a, const lattice_addend *b)
{
    return a->terms.count == b->terms.count &&
           memcmp(a->offsets, b->offsets, a->terms.count * sizeof *a->offsets) == 0;
}

/* Toward a narrow window the band narrows again, so short addends are cheap at the end as they are
 * at the start. Runs of like ones go to each in turn. */
static lattice with_short_ends(lattice sum, lattice_addend *dealt)
{
    if (!sum.overflows || sum.far < FORESEE_FROM || sum.far - sum.near > sum.far / 16)
        return sum;
    size_t front = 0;
    size_t back = sum.addend_count;
    bool to_front = true;
    for (size_t k = 0; k < sum.addend_count; k++) {
        if (k > 0 && !are_alike(&sum.addends[k - 1], &sum.addends[k]))
            to_front = front <= sum.addend_count - back;
        dealt[to_front ? front++ : --back] = sum.addends[k];
    }
    sum.addends = dealt;
    return sum;
}

/* The guess is the smaller tail as a normal distribution would have it. */
static void ready_first_try(band *b, moments *rests)
{
    const lattice *sum = b->sum;
    rests[sum->addend_count] = (moments){0};
    for (size_t k = sum->addend_count; k-- > 0;)
        rests[k] = moments_add(rests[k + 1], band_taps(b, k));
    const double gap = fmax(fmax(sum->near > 0 ? rests->mean - (double)sum->near : 0, 0),
                            sum->overflows ? (double)sum->far - rests->mean : 0);
    const double tail = rests->variance > 0 ? exp(-gap * gap / (2 * rests->variance)) : 0;
    b->trim_below = fmax(BAND_TINY, TRIM_SHARE * tail);
    b->rests = sum->far >= FORESEE_FROM ? rests : NULL;
}

/* Fills the outputs, and says whether they are close enough. */
static bool add_all(band *b, double *outputs, monitor *watch)
{
    const lattice *sum = b->sum;
    const size_t middle_count = sum->far - sum->near;
    band_start(b);
    for (size_t turn = 0;
         b->added < sum->addend_count && b->first < b->last && !monitor_stops(watch, turn); turn++)
        band_sweep(b, sum->addend_count);
    outputs[0] = b->beyond[LOWER] + band_mass(b, 0, sum->near);
    memcpy(outputs + 1, b->x + sum->near, middle_count * sizeof *outputs);
    outputs[1 + middle_count] = b->beyond[UPPER];

    const double middle = band_mass(b, sum->near, sum->far);
    return b->trim_below == BAND_TINY ||
           b->misplaced <= NEGLIGIBLE * fmin(sum->near > 0 ? outputs[0] : middle,
                                             sum->overflows ? b->beyond[UPPER] : middle);
}

void lattice_forward(const lattice *sum, double *slots, size_t out, double *room, monitor *watch)
{
    const lattice ordered =
        with_short_ends(*sum, (lattice_addend *)(room + band_room(sum) + rests_room(sum)));
    band b = band_open(&ordered, slots, room);
    if (sum->near > 0 || sum->overflows)
        ready_first_try(&b, (moments *)(room + band_room(sum)));
    if (add_all(&b, slots + out, watch))
        return;
    b = band_open(sum, slots, room);
    (void)add_all(&b, slots + out, watch);
}

/* ---- Backward -------------------------------------------------------------------------------- */

/* The backward pass needs the band before each sweep, last first. It keeps the one before every
 * stretch of addends, and works out those within a stretch again. */

/* The worth of positions is kept in reverse, so that the forward kernel serves to pull it back:
 * that of position i is at far - 1 - i. That of overflow fills the places below 0. What has
 * overflowed already adds a constant to an addend's gradient, which no distribution can see. */
typedef struct pullback {
    band b;
    double *worth;
    double *adjoints;
    size_t leeway; /* The furthest that a change of one addend's term can move a sum. */
    monitor *watch;
} pullback;

static size_t stretch(const lattice *sum)
{
    return (size_t)sqrt((double)sum->addend_count) + 1;
}

size_t lattice_backward_room(const lattice *sum)
{
    return 2 * band_room(sum) + 2 * stretch(sum) * sum->far;
}

/* Once false, it stays so. */
static bool goes_on(const pullback *p)
{
    return monitor_poll(p->watch, NULL) == FMSS_OK;
}

static void copy_reversed(double *restrict to, const double *restrict from, size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i] = from[count - 1 - i];
}

/* A copy of the band, whose `x` has only its probabilities from `last` down, at the start of
 * `room`. */
static band keep(band b, double *room)
{
    copy_reversed(room, b.x + b.first, b.last - b.first);
    b.x = room;
    return b;
}

static void restore(band kept, band *b)
{
    memset(b->x + b->first, 0, (b->last - b->first) * sizeof *b->x);
    copy_reversed(b->x + kept.first, kept.x, kept.last - kept.first);
    kept.x = b->x;
    *b = kept;
}

KERNEL double dot(const double *a, const double *b, size_t count)
{
    enum {
        LANES = 16
    };
    double sums[LANES] = {0};
    size_t at = 0;
    for (; at + LANES <= count; at += LANES)
#pragma omp simd
        for (size_t lane = 0; lane < LANES; lane++)
            sums[lane] += a[at + lane] * b[at + lane];
    for (; at < count; at++)
        sums[0] += a[at] * b[at];
    for (size_t lane = 1; lane < LANES; lane++)
        sums[0] += sums[lane];
    return sums[0];
}

/* Adds to `gains` the adjoint of each tap of a sweep, and takes the worth back past the sweep. Only
 * that of positions within the leeway of the band can show in a gradient. */
KERNEL void pull_past_taps(const pullback *p, const band *before, taps shifts, double *gains)
{
    const size_t far = p->b.sum->far;
    double *worth = p->worth;
    for (size_t i = 0; i < shifts.count; i++)
        gains[i] += dot(before->x, worth + far - before->last - shifts.offsets[i],
                        before->last - before->first);
    const size_t first = far - lesser_size(far, before->furthest + p->leeway);
    const size_t last = lesser_size(far, far - before->first + p->leeway);
    p->b.apply(worth, first / SHIFT_BLOCK * SHIFT_BLOCK, whole_blocks(last), shifts);
#pragma omp simd
    for (size_t at = first; at < last; at++)
        worth[at] = fabs(worth[at]) < BAND_TINY ? 0 : worth[at];
}

FOR_PROCESSOR("avx2")
static void pull_with_avx2(const pullback *p, const band *before, taps shifts, double *gains)
{
    pull_past_taps(p, before, shifts, gains);
}

/* The same for taps with which the addends from `next` up to `end` are still to be fused. */
static void pull_past_sweep(const pullback *p, const band *before, taps so_far, size_t next,
                            size_t end, double *gains)
{
    if (next == end) {
        if (PROCESSOR_HAS("avx2"))
            pull_with_avx2(p, before, so_far, gains);
        else
            pull_past_taps(p, before, so_far, gains);
        return;
    }
    const taps own = band_taps(&p->b, next);
    double *own_gains = p->adjoints + p->b.sum->addends[next].terms.first;
    double fused_gains[MOST_TAPS] = {0};
    fusion fused;
    (void)fuse(so_far, own, band_reach(p->b.sum), &fused);
    pull_past_sweep(p, before, fusion_taps(&fused), next + 1, end, fused_gains);
    for (size_t i = 0; i < so_far.count; i++)
        for (size_t j = 0; j < own.count; j++) {
            const double gain =
                fused_gains[fusion_find(&fused, so_far.offsets[i] + own.offsets[j])];
            gains[i] += gain * own.weights[j];
            own_gains[j] += gain * so_far.weights[i];
        }
}

/* Takes the worth back from addend number `end`, in the same stretch, to where the band stands. */
static void pull_past_stretch(pullback *p, size_t end, double *room)
{
    if (p->b.added == end || !goes_on(p))
        return;
    const band before = keep(p->b, room);
    band_sweep(&p->b, end);
    const size_t next = p->b.added;
    pull_past_stretch(p, end, room + (before.last - before.first));
    if (goes_on(p))
        pull_past_sweep(p, &before, band_taps(&p->b, before.added), before.added + 1, next,
                        p->adjoints + p->b.sum->addends[before.added].terms.first);
}

/* The same from the last addend. */
static void pull_past_rest(pullback *p, double *room)
{
    const size_t end = lesser_size(p->b.added + stretch(p->b.sum), p->b.sum->addend_count);
    if (end < p->b.sum->addend_count && goes_on(p)) {
        const band before = keep(p->b, room);
        while (p->b.added < end && goes_on(p))
            band_sweep(&p->b, end);
        pull_past_rest(p, room + (before.last - before.first));
        restore(before, &p->b);
    }
    pull_past_stretch(p, end, room);
}

void lattice_backward(const lattice *sum, const double *slots, double *adjoints, size_t out,
                      double *room, monitor *watch)
{
    const band empty = band_open(sum, slots, room);
    const taps first = band_taps(&empty, 0);
    pullback p = {empty, band_open(sum, slots, room + band_room(sum)).x, adjoints,
                  greater_size(sum->widest, taps_furthest(first)), watch};
    for (size_t at = 0; at < sum->far; at++)
        p.worth[sum->far - 1 - at] = adjoints[at < sum->near ? out : out + 1 + at - sum->near];
    for (size_t beyond = 1; beyond <= band_reach(sum); beyond++)
        *(p.worth - beyond) = adjoints[out + 1 + sum->far - sum->near];

    band_start(&p.b);
    pull_past_rest(&p, room + 2 * band_room(sum));
    for (size_t i = 0; i < first.count; i++)
        adjoints[sum->addends[0].terms.first + i] += *(p.worth + sum->far - 1 - first.offsets[i]);
}
