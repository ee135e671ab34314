/* The distribution lives in one array, to which each addend is applied in place. Its tails are
 * trimmed as it goes: that saves most of the work, and keeps clear of subnormal numbers. */
#include "ugf/lattice.h"

#include <math.h>
#include <string.h>

#include "ugf/shift_add.h"

/* The first try trims what is below the first of these. If all that it trimmed could show in the
 * smaller of the two tails that matter, a second try trims only what is below the last. */
static const double TRIM_BELOW[] = {1e-28, 1e-280};
static const double NEGLIGIBLE = 1e-13;

enum {
    FUSED_TAPS = 4
};

/* A distribution over positions, which is zero outside first to last. */
typedef struct band {
    double *x;
    size_t first, last;
    double overflow, trimmed;
} band;

typedef struct pass {
    const lattice *sum;
    const double *slots;
    shift_add apply;
    double trim_below;
    size_t *offsets; /* Room for the taps of any step. */
    double *weights;
} pass;

static size_t round_up(size_t count)
{
    return (count + SHIFT_BLOCK - 1) / SHIFT_BLOCK * SHIFT_BLOCK;
}

/* Two fused addends reach twice as far as one, in both directions. */
static size_t reach(const lattice *sum)
{
    return round_up(2 * sum->widest + SHIFT_BLOCK);
}

static size_t band_room(const lattice *sum)
{
    return round_up(sum->far) + 2 * reach(sum) + SHIFT_BLOCK;
}

static size_t taps_room(const lattice *sum)
{
    return 2 * (sum->most_terms + FUSED_TAPS);
}

size_t lattice_forward_room(const lattice *sum)
{
    return taps_room(sum) + band_room(sum);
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
    return (pass){sum,           slots,          shift_add_fastest(),
                  TRIM_BELOW[1], (size_t *)room, room + taps_room(sum) / 2};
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

static void tidy(const pass *p, band *b)
{
    const size_t far = p->sum->far;
    if (b->last > far) {
        b->overflow += total(b->x + far, b->last - far);
        memset(b->x + far, 0, (b->last - far) * sizeof *b->x);
        b->last = far;
    }
    while (b->first < b->last && b->x[b->first] < p->trim_below) {
        b->trimmed += b->x[b->first];
        b->x[b->first++] = 0;
    }
    while (b->first < b->last && b->x[b->last - 1] < p->trim_below) {
        b->trimmed += b->x[b->last - 1];
        b->x[--b->last] = 0;
    }
}

static void scatter_first(const pass *p, band *b)
{
    const lattice_addend *first = &p->sum->addends[0];
    for (size_t i = 0; i < first->terms.count; i++) {
        b->x[first->offsets[i]] += p->slots[first->terms.first + i];
        b->last = first->offsets[i] >= b->last ? first->offsets[i] + 1 : b->last;
    }
    tidy(p, b);
}

/* Applies `count` addends, one or two, in one sweep of the array. */
static void add(const pass *p, const lattice_addend *addends, size_t count, band *b)
{
    static const size_t NO_OFFSET = 0;
    const lattice_addend second = count == 2 ? addends[1] : (lattice_addend){CERTAIN, &NO_OFFSET};
    taps shifts = {0, p->offsets, p->weights};
    size_t furthest = 0;
    for (size_t i = 0; i < addends->terms.count; i++)
        for (size_t j = 0; j < second.terms.count; j++, shifts.count++) {
            const size_t offset = addends->offsets[i] + second.offsets[j];
            p->offsets[shifts.count] = offset;
            p->weights[shifts.count] =
                p->slots[addends->terms.first + i] * p->slots[second.terms.first + j];
            furthest = offset > furthest ? offset : furthest;
        }
    b->last += furthest;
    p->apply(b->x, b->first / SHIFT_BLOCK * SHIFT_BLOCK, round_up(b->last), shifts);
    tidy(p, b);
}

static band add_all(const pass *p, double *room)
{
    const lattice *sum = p->sum;
    band b = band_in(sum, room);
    scatter_first(p, &b);
    for (size_t k = 1; k < sum->addend_count;) {
        const lattice_addend *next = &sum->addends[k];
        const size_t count =
            k + 1 < sum->addend_count && next[0].terms.count * next[1].terms.count <= FUSED_TAPS
                ? 2
                : 1;
        add(p, next, count, &b);
        k += count;
    }
    return b;
}

void lattice_forward(const lattice *sum, double *slots, size_t out, double *room)
{
    pass p = pass_over(sum, slots, room);
    const size_t middle_count = sum->far - sum->near;
    const bool has_tail = sum->near > 0 || sum->overflows;
    for (size_t attempt = has_tail ? 0 : 1; attempt < COUNT_OF(TRIM_BELOW); attempt++) {
        p.trim_below = TRIM_BELOW[attempt];
        const band b = add_all(&p, room + taps_room(sum));
        slots[out] = total(b.x, sum->near);
        memcpy(slots + out + 1, b.x + sum->near, middle_count * sizeof *slots);
        slots[out + 1 + middle_count] = b.overflow;

        const double middle = total(b.x + sum->near, middle_count);
        if (b.trimmed <= NEGLIGIBLE * fmin(sum->near > 0 ? slots[out] : middle,
                                           sum->overflows ? b.overflow : middle))
            return;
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
        for (size_t at = 0; at < count; at++)
            sums[at % 4] += before[2 + at] * *(weight - at);
        adjoints[addend->terms.first + i] += total(sums, 4);
    }
    const taps shifts = {addend->terms.count, addend->offsets, p->slots + addend->terms.first};
    p->apply(weights, 0, round_up(far), shifts);
    for (size_t at = 0; at < far; at++)
        weights[at] = fabs(weights[at]) < TRIM_BELOW[1] ? 0 : weights[at];
}

void lattice_backward(const lattice *sum, const double *slots, double *adjoints, size_t out,
                      double *room)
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
        if ((k - 1) % length == 0)
            keep(&b, milestones + (k - 1) / length * size);
        add(&p, &sum->addends[k], 1, &b);
    }
    for (size_t end = sum->addend_count; end > 1;) {
        const size_t start = (end - 2) / length * length + 1;
        restore(milestones + (start - 1) / length * size, &b);
        for (size_t k = start; k < end; k++) {
            keep(&b, recent + (k - start) * size);
            add(&p, &sum->addends[k], 1, &b);
        }
        for (; end > start; end--)
            pull_back(&p, &sum->addends[end - 1], recent + (end - 1 - start) * size, weights,
                      adjoints);
    }
    const lattice_addend *first = &sum->addends[0];
    for (size_t i = 0; i < first->terms.count; i++)
        adjoints[first->terms.first + i] += *(weights + sum->far - 1 - first->offsets[i]);
}
