/* 2 (b - a) / (b + a) stands for the logarithm of b / a. */
#include "markov/sparse/mixing.h"

#include <math.h>

#include "base/count.h"
#include "base/processor.h"
#include "fuzzy/interval.h"

enum {
    WAYS = 8 /* Sums that run side by side. */
};

/* With a greater mean square of the changes, the iteration is still finding its sizes. */
static const double UNSETTLED = 0.02;

/* Growth of that by this factor shows that the past misleads. */
static const double ASTRAY = 1e4;

static const double DAMPING = 1e-11;

fmss_status mixer_open(size_t size, arena *memory, mixer *out, fmss_error *error)
{
    *out = (mixer){.size = size};
    ALLOCATE(out->change, size * 2 * (1 + MIXED_ROUNDS), memory, error);
    out->push = out->change + size;
    for (size_t i = 0; i < MIXED_ROUNDS; i++) {
        out->of_changes[i] = out->push + (1 + 2 * i) * size;
        out->of_results[i] = out->of_changes[i] + size;
    }
    return FMSS_OK;
}

KERNEL double dot(size_t size, const float *a, const float *b)
{
    double sums[WAYS] = {0};
    for (size_t at = 0; at < size; at += WAYS)
        for (size_t i = 0; i < WAYS; i++)
            sums[i] += (double)a[at + i] * (double)b[at + i];
    for (size_t i = 1; i < WAYS; i++)
        sums[0] += sums[i];
    return sums[0];
}

/* The first round after forgetting fills a slot that the second then takes. */
static size_t newest_slot(const mixer *m)
{
    return (m->count - (m->count > 0)) % MIXED_ROUNDS;
}

KERNEL double note(const mixer *m, const double *restrict before, const double *restrict after)
{
    float *restrict of_changes = m->of_changes[newest_slot(m)];
    float *restrict of_results = m->of_results[newest_slot(m)];
    float *restrict change = m->change;
    const float *restrict push = m->push;
    union {
        float size;
        uint32_t bits; /* They are in the order of the sizes, with NaN on top. */
    } own, most = {0};
    for (size_t i = 0; i < m->size; i++) {
        const float now = (float)(2 * (after[i] - before[i]) / (after[i] + before[i] + FAINT));
        of_changes[i] = now - change[i];
        of_results[i] = now + push[i];
        change[i] = now;
        own.size = fabsf(now);
        most.bits = own.bits > most.bits ? own.bits : most.bits;
    }
    return (double)most.size;
}

/* Least squares by the normal equations, which come in `weights`. A round that adds nothing to the
 * others gets no weight. */
static void weigh_rounds(const mixer *m, size_t count, double *weights)
{
    double a[MIXED_ROUNDS][MIXED_ROUNDS];
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            a[i][j] = m->products[i][j] * (i == j ? 1 + DAMPING : 1);
    for (size_t i = 0; i < count; i++)
        for (size_t below = i + 1; a[i][i] > 0 && below < count; below++) {
            const double factor = a[below][i] / a[i][i];
            for (size_t j = i; j < count; j++)
                a[below][j] -= factor * a[i][j];
            weights[below] -= factor * weights[i];
        }
    for (size_t i = count; i-- > 0;) {
        for (size_t j = i + 1; j < count; j++)
            weights[i] -= a[i][j] * weights[j];
        weights[i] = a[i][i] > 0 ? weights[i] / a[i][i] : 0;
    }
}

KERNEL void push_on(mixer *m, double *restrict after)
{
    const double squares = dot(m->size, m->change, m->change);
    if (squares > UNSETTLED * (double)m->size || (m->count > 0 && squares > ASTRAY * m->least))
        mixer_forget(m);
    m->least = m->count == 0 ? squares : lesser(m->least, squares);

    const size_t count = lesser_size(m->count, MIXED_ROUNDS);
    const size_t slot = newest_slot(m);
    double weights[MIXED_ROUNDS] = {0};
    float *restrict push = m->push;
    m->count++;
    for (size_t i = 0; i < count; i++) {
        m->products[i][slot] = m->products[slot][i] =
            dot(m->size, m->of_changes[i], m->of_changes[slot]);
        weights[i] = dot(m->size, m->of_changes[i], m->change);
    }
    weigh_rounds(m, count, weights);
    for (size_t at = 0; at < m->size; at++)
        push[at] = 0;
    for (size_t i = 0; i < count; i++) {
        const float *restrict results = m->of_results[i];
        const float weight = (float)weights[i];
        for (size_t at = 0; at < m->size; at++)
            push[at] -= weight * results[at];
    }
    for (size_t at = 0; count > 0 && at < m->size; at++) {
        const double share = lesser(greater(-1, (double)push[at]), 1);
        push[at] = (float)share;
        after[at] += after[at] * (2 * share / (2 - share));
    }
}

FOR_PROCESSOR("avx2")
static double note_with_avx2(const mixer *m, const double *before, const double *after)
{
    return note(m, before, after);
}

FOR_PROCESSOR("avx2") static void push_with_avx2(mixer *m, double *after)
{
    push_on(m, after);
}

double mixer_note(mixer *m, const double *before, const double *after)
{
    return PROCESSOR_HAS("avx2") ? note_with_avx2(m, before, after) : note(m, before, after);
}

void mixer_push(mixer *m, double *after)
{
    if (PROCESSOR_HAS("avx2"))
        push_with_avx2(m, after);
    else
        push_on(m, after);
}
