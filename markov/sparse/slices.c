#include "markov/sparse/slices.h"

#include <string.h>

#include "base/count.h"
#include "base/processor.h"

enum {
    WINDOW = 1024, /* States, which are sorted among themselves where there is no order. */
    DEGREES = 64,  /* That sorting tells apart. */
    ENTRIES_A_THREAD = 16000,
    CACHE_LINE = 64,
    HALF = SLICE / 2
};

/* Keeps clear of subnormal numbers. */
static const double NOTHING = 1e-290;

/* ---- The places ------------------------------------------------------------------------------ */

/* A state comes a stage after each of its neighbours that is earlier in the order. `stages` comes
 * zeroed, as does `passed`. */
static void find_stages(const generator *q, const uint32_t *order, uint32_t *passed,
                        uint32_t *stages)
{
    for (size_t turn = 0; turn < q->state_count; turn++) {
        const uint32_t s = order[turn];
        const transition *first = q->transitions + q->first_into[s];
        const transition *end = q->transitions + q->first_into[s + 1];
        uint32_t own = stages[s];
        for (const transition *t = first; t < end; t++)
            own = passed[t->from] > own ? passed[t->from] : own;
        for (const transition *t = first; t < end; t++)
            stages[t->from] =
                passed[t->from] == 0 && stages[t->from] <= own ? own + 1 : stages[t->from];
        stages[s] = own;
        passed[s] = own + 1;
    }
}

/* Rows of one length then share their slices, either way. `keys` comes zeroed. */
static void sort_by_degrees(const generator *q, uint32_t *keys, uint32_t *sorted)
{
    uint32_t first[DEGREES * DEGREES + 1] = {0};
    for (size_t k = 0; k < q->transition_count; k++)
        keys[q->transitions[k].from]++;
    for (size_t s = 0; s < q->state_count; s++) {
        const size_t arrivals = q->first_into[s + 1] - q->first_into[s];
        keys[s] = (uint32_t)(lesser_size(arrivals, DEGREES - 1) * DEGREES +
                             lesser_size(keys[s], DEGREES - 1));
        first[keys[s] + 1]++;
    }
    for (size_t key = 1; key < COUNT_OF(first); key++)
        first[key] += first[key - 1];
    for (uint32_t s = 0; s < q->state_count; s++)
        sorted[first[keys[s]]++] = s;
}

/* The places hold the stages at first. */
static fmss_status give_places(const generator *q, const uint32_t *sorted, arena *memory,
                               slice_layout *out, fmss_error *error)
{
    uint32_t *next = NULL;
    for (size_t s = 0; s < q->state_count; s++)
        out->stage_count = greater_size(out->stage_count, out->places[s] + 1);
    ALLOCATE(out->first_slice, 2 * out->stage_count + 1, memory, error);
    next = out->first_slice + out->stage_count + 1;
    for (size_t s = 0; s < q->state_count; s++)
        next[out->places[s]]++;
    for (size_t stage = 0; stage < out->stage_count; stage++) {
        out->first_slice[stage + 1] = out->first_slice[stage] + (next[stage] + SLICE - 1) / SLICE;
        next[stage] = out->first_slice[stage] * SLICE;
    }
    for (size_t i = 0; i < q->state_count; i++)
        out->places[sorted[i]] = next[out->places[sorted[i]]]++;
    out->size = (size_t)out->first_slice[out->stage_count] * SLICE;
    return FMSS_OK;
}

fmss_status layout_open(const generator *q, const uint32_t *order, arena *memory, slice_layout *out,
                        fmss_error *error)
{
    const size_t n = q->state_count;
    uint32_t *room = NULL;
    *out = (slice_layout){0};
    ALLOCATE(out->places, n, memory, error);
    ALLOCATE(room, 2 * n, memory, error);
    if (order != NULL)
        find_stages(q, order, room + n, out->places);
    for (uint32_t s = 0; order == NULL && s < n; s++)
        out->places[s] = s / WINDOW;
    sort_by_degrees(q, room, room + n);
    return give_places(q, room + n, memory, out, error);
}

static fmss_status aligned_numbers(size_t count, arena *memory, double **out, fmss_error *error)
{
    ALLOCATE(*out, count + SLICE, memory, error);
    *out += (CACHE_LINE - (uintptr_t)*out % CACHE_LINE) / sizeof **out;
    return FMSS_OK;
}

fmss_status layout_vector(const slice_layout *layout, arena *memory, double **out,
                          fmss_error *error)
{
    return aligned_numbers(layout->size, memory, out, error);
}

/* ---- The entries ----------------------------------------------------------------------------- */

static uint32_t row_of(const sliced_matrix *m, transition t)
{
    return m->layout->places[m->way == FORWARD ? t.to : t.from];
}

static void rewind_rows(const sliced_matrix *m)
{
    memset(m->filled, 0, m->layout->size * sizeof *m->filled);
}

static size_t next_entry(const sliced_matrix *m, uint32_t row)
{
    return m->first[row / SLICE] + (size_t)m->filled[row]++ * SLICE + row % SLICE;
}

fmss_status sliced_open(const generator *q, const slice_layout *layout, heading way, arena *memory,
                        sliced_matrix *out, fmss_error *error)
{
    const size_t slice_count = layout->size / SLICE;
    *out = (sliced_matrix){.layout = layout, .way = way};
    ALLOCATE(out->filled, layout->size, memory, error);
    ALLOCATE(out->first, slice_count + 1, memory, error);
    for (size_t k = 0; k < q->transition_count; k++)
        out->filled[row_of(out, q->transitions[k])]++;
    for (size_t slice = 0; slice < slice_count; slice++) {
        size_t longest = 0;
        for (size_t i = 0; i < SLICE; i++)
            longest = greater_size(longest, out->filled[slice * SLICE + i]);
        out->first[slice + 1] = out->first[slice] + longest * SLICE;
    }
    TRY(aligned_numbers(out->first[slice_count], memory, &out->values, error));
    if ((out->columns = arena_take(memory, out->first[slice_count], sizeof *out->columns)) == NULL)
        return OUT_OF_MEMORY(error);

    /* An entry that only pads its row reads the row's own place, which no other thread writes. */
    for (size_t slice = 0; slice < slice_count; slice++)
        for (size_t e = out->first[slice]; e < out->first[slice + 1]; e += SLICE)
            for (size_t i = 0; i < SLICE; i++)
                out->columns[e + i] = (uint32_t)(slice * SLICE + i);
    rewind_rows(out);
    for (const transition *t = q->transitions; t < q->transitions + q->transition_count; t++)
        out->columns[next_entry(out, row_of(out, *t))] =
            layout->places[way == FORWARD ? t->from : t->to];
    return monitor_poll(q->watch, error);
}

void sliced_fill(const sliced_matrix *m, const generator *q, const double *factors)
{
    rewind_rows(m);
    for (size_t k = 0; k < q->transition_count; k++) {
        const uint32_t row = row_of(m, q->transitions[k]);
        m->values[next_entry(m, row)] = q->rates[k] * factors[row];
    }
}

void sliced_read(const sliced_matrix *m, const generator *q, const double *by_entry, double *out)
{
    rewind_rows(m);
    for (size_t k = 0; k < q->transition_count; k++)
        out[k] += by_entry[next_entry(m, row_of(m, q->transitions[k]))];
}

static size_t share_start(const sliced_matrix *m, slice_span all, size_t share, size_t share_count)
{
    const size_t base = m->first[all.first];
    const size_t entry = base + (m->first[all.end] - base) * share / share_count;
    if (share == 0 || share == share_count)
        return share == 0 ? all.first : all.end;
    while (all.first < all.end) {
        const size_t middle = (all.first + all.end) / 2;
        all = m->first[middle] < entry ? (slice_span){middle + 1, all.end}
                                       : (slice_span){all.first, middle};
    }
    return all.first;
}

slice_span sliced_share(const sliced_matrix *m, slice_span all, size_t share, size_t share_count)
{
    return (slice_span){share_start(m, all, share, share_count),
                        share_start(m, all, share + 1, share_count)};
}

size_t sliced_threads(const generator *q, size_t entries)
{
    return lesser_size(q->threads, entries / ENTRIES_A_THREAD);
}

/* ---- Products -------------------------------------------------------------------------------- */

typedef double quad __attribute__((vector_size(HALF * sizeof(double)), aligned(8), may_alias));
typedef int64_t quad_mask __attribute__((vector_size(sizeof(quad))));

#define QUAD_AT(numbers) (*(const quad *)(numbers))

typedef enum product_kind {
    ADDING,
    JUMPING,
    WEIGHING
} product_kind;

typedef struct sliced_product {
    product_kind kind;
    const double *own, *x, *weights; /* The first is the source, or the chance to stay. */
    double *y, *sums;                /* The second is the visits, or one for each entry. */
} sliced_product;

KERNEL void multiply_slice(const sliced_matrix *m, size_t slice, product_kind kind,
                           const sliced_product *p)
{
    const size_t row = slice * SLICE;
    const double *x = p->x;
    quad here[2];
    quad sum[2];
    for (size_t h = 0; h < 2; h++) {
        here[h] = QUAD_AT(x + row + h * HALF);
        sum[h] = QUAD_AT(p->own + row + h * HALF);
        if (kind != ADDING)
            sum[h] *= here[h];
        if (kind == JUMPING)
            *(quad *)(p->sums + row + h * HALF) += here[h];
    }
    for (size_t e = m->first[slice], end = m->first[slice + 1]; e < end; e += SLICE)
        for (size_t h = 0; h < 2; h++) {
            const uint32_t *at = m->columns + e + h * HALF;
            const quad there = {x[at[0]], x[at[1]], x[at[2]], x[at[3]]};
            sum[h] += QUAD_AT(m->values + e + h * HALF) * there;
            if (kind == WEIGHING)
                *(quad *)(p->sums + e + h * HALF) +=
                    QUAD_AT(p->weights + row + h * HALF) * (there - here[h]);
        }
    for (size_t h = 0; h < 2; h++) {
        const quad_mask tiny = (sum[h] < NOTHING) & (sum[h] > -NOTHING);
        *(quad *)(p->y + row + h * HALF) = (quad)((quad_mask)sum[h] & ~tiny);
    }
}

KERNEL void multiply_span(sliced_matrix m, slice_span span, sliced_product p)
{
    for (size_t slice = span.first; p.kind == ADDING && slice < span.end; slice++)
        multiply_slice(&m, slice, ADDING, &p);
    for (size_t slice = span.first; p.kind == JUMPING && slice < span.end; slice++)
        multiply_slice(&m, slice, JUMPING, &p);
    for (size_t slice = span.first; p.kind == WEIGHING && slice < span.end; slice++)
        multiply_slice(&m, slice, WEIGHING, &p);
}

FOR_PROCESSOR("avx2")
static void with_avx2(const sliced_matrix *m, slice_span span, const sliced_product *p)
{
    multiply_span(*m, span, *p);
}

static void multiply(const sliced_matrix *m, slice_span span, const sliced_product *p)
{
    if (PROCESSOR_HAS("avx2"))
        with_avx2(m, span, p);
    else
        multiply_span(*m, span, *p);
}

void sliced_add(const sliced_matrix *m, slice_span span, const double *source, const double *x,
                double *y)
{
    multiply(m, span, &(sliced_product){ADDING, source, x, NULL, y, NULL});
}

void sliced_jump(const sliced_matrix *m, slice_span span, const double *stay, const double *x,
                 double *y, double *visits)
{
    multiply(m, span, &(sliced_product){JUMPING, stay, x, NULL, y, visits});
}

void sliced_jump_and_weigh(const sliced_matrix *m, slice_span span, const double *stay,
                           const double *x, double *y, const double *weights, double *by_entry)
{
    multiply(m, span, &(sliced_product){WEIGHING, stay, x, weights, y, by_entry});
}
