#include "analysis/bound/narrowing.h"

#include <string.h>

#include "analysis/bound/search.h"
#include "analysis/bound/vertices.h"
#include "base/count.h"

/* Probabilities that miss their unit sum by no more than this meet it. */
static const double UNIT_SUM_SLACK = 1e-12;

static const face_part *parts_end(const face *free)
{
    return free->parts.items + free->parts.count;
}

static size_t first_of_block(const size_t *blocks, size_t at)
{
    while (blocks[at] != at)
        at = blocks[at];
    return at;
}

static void find_blocks(const face *free, size_t *blocks)
{
    for (size_t i = 0; i < free->axes.count; i++)
        blocks[i] = i;
    for (const face_part *part = free->parts.items; part < parts_end(free); part++) {
        const tape *law = &part->source->process.law;
        size_t first = SIZE_MAX;
        for (size_t i = 0; i < law->input_count; i++) {
            if (!is_free_input(free, part, i))
                continue;
            const size_t own = first_of_block(blocks, free->places[law->unknowns[i]] - 1);
            if (first != SIZE_MAX)
                blocks[greater_size(first, own)] = lesser_size(first, own);
            first = lesser_size(first, own);
        }
    }
    for (size_t i = 0; i < free->axes.count; i++)
        blocks[i] = blocks[blocks[i]];
}

fmss_status narrower_open(const face *free, double time, arena *memory, face_narrower *out)
{
    fmss_error *error = free->f->over.w->error;
    out->free = free;
    ALLOCATE(out->endwise, free->axes.count, memory, error);
    ALLOCATE(out->blocks, free->axes.count, memory, error);
    ALLOCATE(out->falls, free->axes.count, memory, error);
    ALLOCATE(out->slopes, free->axes.count, memory, error);
    find_blocks(free, out->blocks);
    mark_endwise_axes(free, time, out->endwise);
    return FMSS_OK;
}

bool narrow_to_ends(const face_narrower *n, interval *box)
{
    for (size_t i = 0; i < n->free->axes.count; i++) {
        const interval whole = n->free->f->over.box[n->free->axes.items[i]];
        if (!n->endwise[i])
            continue;
        box[i] = (interval){box[i].low == whole.low ? whole.low : whole.high,
                            box[i].high == whole.high ? whole.high : whole.low};
        if (box[i].low > box[i].high)
            return false;
    }
    return true;
}

static void go_to(const face_narrower *n, const sub_box *b)
{
    for (size_t i = 0; i < n->free->axes.count; i++) {
        const interval cut = n->free->box[n->free->axes.items[i]] = b->box[i];
        const side nearer = b->centre[i] < interval_middle(cut) ? LOWER : UPPER;
        b->centre[i] =
            n->endwise[i] ? interval_end(cut, nearer) : interval_clamp(cut, b->centre[i]);
    }
    face_go_to(n->free, b->centre);
}

fmss_status narrow_and_centre(const face_narrower *n, const sub_box *b, box_finding *out)
{
    const face *free = n->free;
    bool any = narrow_to_ends(n, b->box);
    bool has_sums = false;
    bool met = true;
    for (const face_part *part = free->parts.items; any && part < parts_end(free); part++) {
        linear_form miss = {free->axes.count, b->box, b->centre, 0, n->slopes};
        if (!part->sum_is_free)
            continue;
        has_sums = true;
        go_to(n, b);
        TRY(face_enclose_sum(free, part, &miss.value, miss.slopes));
        any = linear_narrow(&miss, UNIT_SUM_SLACK);
        linear_negate(&miss);
        any = any && linear_narrow(&miss, UNIT_SUM_SLACK);
    }
    if (any && has_sums)
        TRY(face_meet_sums(free, b->box, b->centre, &met));
    if (any)
        go_to(n, b);
    *out = !any ? BOX_EMPTY : met ? BOX_CENTRED : BOX_UNCENTRED;
    return FMSS_OK;
}

fmss_status allow_for_sums(const face_narrower *n, const linear_form *cost)
{
    for (const face_part *part = n->free->parts.items; part < parts_end(n->free); part++) {
        linear_form miss = {cost->count, cost->box, cost->centre, 0, n->slopes};
        if (!part->sum_is_free)
            continue;
        TRY(face_enclose_sum(n->free, part, &miss.value, miss.slopes));
        linear_add_constraint(cost, &miss);
    }
    return FMSS_OK;
}

void narrow_blocks(const face_narrower *n, const linear_form *cost, double slack)
{
    memset(n->falls, 0, cost->count * sizeof *n->falls);
    for (size_t i = 0; i < cost->count; i++)
        n->falls[n->blocks[i]] += linear_fall(cost, i);
    for (size_t i = 0; i < cost->count; i++) {
        const double fall = n->falls[n->blocks[i]];
        if (fall <= slack / (double)cost->count)
            cost->box[i] = interval_point(cost->centre[i]);
        else if (isfinite(fall))
            cost->box[i] = linear_within(cost, i, fall);
    }
}
