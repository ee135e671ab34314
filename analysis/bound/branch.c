/* Values are costs here, to be lowered. The box with the least bound goes first. It is enclosed
 * about a centre, and cut down to where the slopes let it beat the best point. That pins whatever
 * has a clear direction, however many such axes there are, and a narrower box has tighter slopes.
 * Only where that stalls is a box split. */
#include "analysis/bound/branch.h"

#include <string.h>

#include "analysis/bound/linear.h"
#include "analysis/bound/search.h"
#include "analysis/bound/vertices.h"

/* The products that a proof may take at an effort of 1: so many, and so many evaluations' worth. */
static const double LEAST_BUDGET = 4e7;
static const double EVALUATIONS = 1500;
static const double WORK_A_BOX = 2000;

/* It may take so many times that, while its gap is more than this share of the way from the peak to
 * the end. */
static const double OVERTIME = 16;
static const double WIDE_GAP = 0.09;

/* For the progress. */
static const double BOXES_A_PROOF = 30;

/* What the arithmetic and the solvers may be off by, as a share of an end's size. */
static const double SOLVER_ERROR = 1e-9;

/* A box whose doubt narrowing has cut to this share is enclosed again before it is split. */
static const double PROGRESS = 0.6;

static const interval FINENESS = {1.0 / 512, 1.0 / 16};

typedef struct sub_box {
    double bound;
    interval *box; /* For each axis, as is the centre. */
    double *centre;
} sub_box;

typedef struct proof {
    const face *free;
    size_t when, which, count;
    double sign;
    arena *memory;
    fmss_error *error;

    double best, *witness;
    double dropped; /* The least bound of all that was set aside. */
    LIST(sub_box) heap;
    LIST(sub_box) spare;
    enclosure found;
    interval *sum_slopes;
    bool *endwise;  /* For each axis: only its ends count. */
    size_t *blocks; /* For each axis, the first that parts tie it to. */
    double work;
} proof;

static double size_of(const evaluator *f, double value)
{
    const bool is_probability = f->of->limits.low >= 0 && f->of->limits.high == 1;
    return is_probability ? lesser(fabs(value), fabs(1 - value)) : fabs(value);
}

static double allowed_gap(const evaluator *f, double value)
{
    return isinf(value) ? 0
                        : f->over.w->tolerance * size_of(f, value) + 4 * DBL_EPSILON * fabs(value);
}

bool bracket_is_closed(const evaluator *f, bracket ends)
{
    const double gap = f->over.end == LOWER ? ends.attained - ends.safe : ends.safe - ends.attained;
    return ends.safe == ends.attained || gap <= allowed_gap(f, ends.attained);
}

/* Only a cost below this is of interest. */
static double bar_of(const proof *p)
{
    return p->best - 0.9 * allowed_gap(p->free->f, p->sign * p->best);
}

/* ---- The boxes ------------------------------------------------------------------------------- */

static fmss_status new_box(proof *p, sub_box *out)
{
    if (p->spare.count > 0) {
        *out = p->spare.items[--p->spare.count];
        return FMSS_OK;
    }
    ALLOCATE(out->box, p->count, p->memory, p->error);
    ALLOCATE(out->centre, p->count, p->memory, p->error);
    return FMSS_OK;
}

static fmss_status drop(proof *p, sub_box done, double bound)
{
    p->dropped = lesser(p->dropped, bound);
    APPEND(p->spare, done, p->memory, p->error);
    return FMSS_OK;
}

static fmss_status push(proof *p, sub_box next)
{
    size_t at = p->heap.count;
    APPEND(p->heap, next, p->memory, p->error);
    for (; at > 0 && p->heap.items[(at - 1) / 2].bound > next.bound; at = (at - 1) / 2)
        p->heap.items[at] = p->heap.items[(at - 1) / 2];
    p->heap.items[at] = next;
    return FMSS_OK;
}

static sub_box pop(proof *p)
{
    sub_box *items = p->heap.items;
    const sub_box first = items[0];
    const sub_box last = items[--p->heap.count];
    size_t at = 0;
    for (size_t child = 1; child < p->heap.count; at = child, child = 2 * at + 1) {
        child += child + 1 < p->heap.count && items[child + 1].bound < items[child].bound;
        if (items[child].bound >= last.bound)
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return first;
}

/* ---- One box --------------------------------------------------------------------------------- */

static double share_of(const proof *p, const sub_box *b, size_t along)
{
    const interval whole = p->free->f->over.box[p->free->axes.items[along]];
    return (b->box[along].high - b->box[along].low) / (whole.high - whole.low);
}

static void go_to(const proof *p, const sub_box *b)
{
    face_go_to(p->free, b->centre);
    for (size_t i = 0; i < p->count; i++)
        p->free->box[p->free->axes.items[i]] = b->box[i];
}

/* Says whether anything is left. */
static bool keep_to_ends(const proof *p, interval *box)
{
    for (size_t i = 0; i < p->count; i++) {
        const interval whole = p->free->f->over.box[p->free->axes.items[i]];
        interval *cut = &box[i];
        if (!p->endwise[i])
            continue;
        *cut = (interval){cut->low == whole.low ? whole.low : whole.high,
                          cut->high == whole.high ? whole.high : whole.low};
        if (cut->low > cut->high)
            return false;
    }
    return true;
}

/* How far a part's probabilities are from a sum of one. */
static fmss_status form_of_sum(proof *p, const face_part *part, const sub_box *b, linear_form *out)
{
    go_to(p, b);
    *out = (linear_form){p->count, b->box, b->centre, 0, p->sum_slopes};
    return face_enclose_sum(p->free, part, &out->value, out->slopes);
}

static void negate(linear_form *f)
{
    f->value = -f->value;
    for (size_t i = 0; i < f->count; i++)
        f->slopes[i] = interval_negate(f->slopes[i]);
}

/* Narrows the box to its unit sums, and says whether anything is left. */
static fmss_status meet_sums(proof *p, const sub_box *b, bool *any)
{
    const face *free = p->free;
    for (const face_part *part = free->parts.items; part < free->parts.items + free->parts.count;
         part++) {
        linear_form miss;
        if (!part->sum_is_free || !*any)
            continue;
        TRY(form_of_sum(p, part, b, &miss));
        *any = linear_narrow(&miss, UNIT_SUM_SLACK);
        negate(&miss);
        *any = *any && linear_narrow(&miss, UNIT_SUM_SLACK);
        for (size_t i = 0; i < p->count; i++)
            b->centre[i] = interval_clamp(b->box[i], b->centre[i]);
    }
    return FMSS_OK;
}

static fmss_status allow_for_sums(proof *p, const sub_box *b, const linear_form *cost)
{
    const face *free = p->free;
    for (const face_part *part = free->parts.items; part < free->parts.items + free->parts.count;
         part++) {
        linear_form miss;
        if (!part->sum_is_free)
            continue;
        TRY(form_of_sum(p, part, b, &miss));
        linear_add_constraint(cost, &miss);
    }
    return FMSS_OK;
}

/* A gap goes as the square of a box's width, and steps in time need be no finer than that width. */
static double fineness_of(const proof *p, const sub_box *b)
{
    const double gap = (p->best - b->bound) / size_of(p->free->f, p->sign * p->best);
    return exp2(floor(log2(gap < 1 ? interval_clamp(FINENESS, sqrt(gap) / 2) : FINENESS.high)));
}

/* The first one's work is not counted, as it hangs on what earlier proofs have left behind. */
static fmss_status enclose(proof *p, sub_box *b, linear_form *cost)
{
    evaluator *f = p->free->f;
    enclosure *found = &p->found;
    go_to(p, b);
    face_tell_progress(p->free, BOXES_A_PROOF);
    TRY(f->move(f, p->free->point, p->when));
    TRY(evaluator_end(f, p->which, &found->value));
    found->over.fineness = fineness_of(p, b);
    found->horizon = f->over.w->times.values[p->when];
    found->work = 0;
    enclosure_clear(found);
    TRY(f->enclose(f, p->which, found));
    p->work += p->work > WORK_A_BOX ? found->work + p->free->fresh_work : 0;
    *cost = (linear_form){p->count, b->box, b->centre, found->value, found->slopes};
    if (f->over.end == UPPER)
        negate(cost);
    TRY(allow_for_sums(p, b, cost));
    b->bound = greater(b->bound, p->sign * interval_end(found->range, f->over.end));
    b->bound = greater(b->bound, isinf(cost->value) ? b->bound : linear_least(cost));
    return monitor_poll(f->over.w->watch, p->error);
}

/* A point that is better by far lies in another hollow, which NLopt then goes down. */
static fmss_status try_centre(proof *p, const sub_box *b, double cost)
{
    double value = 0;
    if (!(cost < p->best))
        return FMSS_OK;
    face_go_to(p->free, b->centre);
    if (cost < p->best - SOLVER_ERROR * size_of(p->free->f, p->sign * cost)) {
        TRY(face_descend(p->free, p->when, p->which, &value));
        cost = p->sign * value;
        p->work += 10 * p->free->fresh_work;
    }
    p->best = cost;
    face_read_point(p->free, p->witness);
    return FMSS_OK;
}

static void choose_centre(const proof *p, const linear_form *cost, double *centre)
{
    bool has_witness = true;
    for (size_t i = 0; i < p->count; i++)
        has_witness = has_witness && interval_holds(cost->box[i], p->witness[i]);
    for (size_t i = 0; i < p->count; i++)
        centre[i] = has_witness ? p->witness[i] : linear_best_centre(cost, i);
}

/* How far the value may be off along an axis, wherever the centre is put. */
static double doubt_along(const linear_form *cost, size_t along)
{
    const double width = cost->box[along].high - cost->box[along].low;
    return width > 0 ? width * (cost->slopes[along].high - cost->slopes[along].low) : 0;
}

static double doubt_of(const linear_form *cost)
{
    double sum = 0;
    for (size_t i = 0; i < cost->count; i++)
        sum += doubt_along(cost, i);
    return sum;
}

static bool can_split(interval cut)
{
    return cut.low < interval_middle(cut) && interval_middle(cut) < cut.high;
}

/* A split does most where the doubt is about the direction. */
static double gain_of_split(const linear_form *cost, size_t along)
{
    const interval slope = cost->slopes[along];
    const double doubt = doubt_along(cost, along);
    const double either_way = greater(0, lesser(-slope.low, slope.high)) / (slope.high - slope.low);
    return either_way > 0 ? doubt * sqrt(either_way + 0.01) : doubt * 0.1;
}

/* Among those whose slopes have no bound, it is the widest. */
static size_t axis_to_split(const proof *p, const sub_box *b, const linear_form *cost)
{
    size_t best = p->count;
    double most[2] = {-1, -1};
    for (size_t i = 0; i < p->count; i++) {
        const double doubt = gain_of_split(cost, i);
        const double share = share_of(p, b, i);
        if (can_split(b->box[i]) && (doubt > most[0] || (doubt == most[0] && share > most[1]))) {
            best = i;
            most[0] = doubt;
            most[1] = share;
        }
    }
    return best;
}

static fmss_status split(proof *p, sub_box b, linear_form cost)
{
    const size_t along = axis_to_split(p, &b, &cost);
    sub_box other;
    if (along == p->count)
        return drop(p, b, b.bound);
    TRY(new_box(p, &other));
    memcpy(other.box, b.box, p->count * sizeof *b.box);
    other.box[along].low = b.box[along].high = interval_middle(b.box[along]);
    sub_box halves[] = {other, b};
    for (size_t i = 0; i < COUNT_OF(halves); i++) {
        cost.box = halves[i].box;
        halves[i].bound = greater(b.bound, linear_least(&cost));
        choose_centre(p, &cost, halves[i].centre);
        TRY(push(p, halves[i]));
    }
    return FMSS_OK;
}

/* A block's unknowns move only its own parts, so a point is no use where their centre does better.
 * What it gives up is a small share of the tolerance. */
static void narrow_blocks(const proof *p, const linear_form *cost)
{
    const double negligible = 0.05 * allowed_gap(p->free->f, p->sign * p->best) / (double)p->count;
    for (size_t first = 0; first < p->count; first++) {
        double fall = 0;
        for (size_t i = first; p->blocks[first] == first && i < p->count; i++)
            fall += p->blocks[i] == first ? linear_fall(cost, i) : 0;
        for (size_t i = first; p->blocks[first] == first && isfinite(fall) && i < p->count; i++)
            if (p->blocks[i] == first)
                cost->box[i] = fall <= negligible ? interval_point(cost->centre[i])
                                                  : linear_within(cost, i, fall);
    }
}

static fmss_status visit(proof *p, sub_box b)
{
    linear_form cost = {p->count, b.box, b.centre, WHOLE_LINE.low, p->found.slopes};
    bool any = keep_to_ends(p, b.box);
    bool centred = true;
    p->work += WORK_A_BOX;
    for (size_t i = 0; i < p->count; i++)
        if (p->endwise[i])
            b.centre[i] =
                interval_end(b.box[i], b.centre[i] < interval_middle(b.box[i]) ? LOWER : UPPER);
    TRY(meet_sums(p, &b, &any));
    if (!any)
        return drop(p, b, WHOLE_LINE.high);
    TRY(face_meet_sums(p->free, b.box, b.centre, &centred));
    enclosure_give_up(&p->found);
    if (!centred)
        return split(p, b, cost);
    TRY(enclose(p, &b, &cost));
    TRY(try_centre(p, &b, cost.value));
    if (b.bound >= bar_of(p))
        return drop(p, b, b.bound);
    if (isinf(cost.value)) {
        enclosure_give_up(&p->found);
        return split(p, b, cost);
    }
    const double doubt = doubt_of(&cost);
    p->dropped = lesser(p->dropped, bar_of(p));
    if (p->found.by_parts)
        narrow_blocks(p, &cost);
    if (!linear_narrow(&cost, bar_of(p)) || !keep_to_ends(p, b.box))
        return drop(p, b, bar_of(p));
    if (!(doubt_of(&cost) < PROGRESS * doubt))
        return split(p, b, cost);
    choose_centre(p, &cost, b.centre);
    return push(p, b);
}

/* ---- All of them ----------------------------------------------------------------------------- */

static fmss_status begin(proof *p)
{
    const face *free = p->free;
    sub_box whole;
    ALLOCATE(p->witness, p->count, p->memory, p->error);
    ALLOCATE(p->sum_slopes, 2 * p->count, p->memory, p->error);
    p->found = (enclosure){.over = {.box = free->box, .centre = free->point},
                           .axis_count = p->count,
                           .places = free->places,
                           .slopes = p->sum_slopes + p->count};
    ALLOCATE(p->blocks, p->count, p->memory, p->error);
    ALLOCATE(p->endwise, p->count, p->memory, p->error);
    face_find_blocks(free, p->blocks);
    mark_endwise_axes(free, free->f->over.w->times.values[p->when], p->endwise);
    face_read_point(free, p->witness);
    TRY(new_box(p, &whole));
    whole.bound = p->sign * interval_end(free->f->of->limits, free->f->over.end);
    for (size_t i = 0; i < p->count; i++) {
        whole.box[i] = free->f->over.box[free->axes.items[i]];
        whole.centre[i] = p->witness[i];
    }
    return push(p, whole);
}

static double least_open(const proof *p)
{
    return p->heap.count > 0 ? p->heap.items->bound : WHOLE_LINE.high;
}

static bool goes_on(const proof *p, double at_peak)
{
    const evaluator *f = p->free->f;
    const double budget = f->over.w->effort * (LEAST_BUDGET + EVALUATIONS * p->free->fresh_work);
    const double gap = p->best - least_open(p);
    const bool is_wide = isfinite(gap) && gap > WIDE_GAP * (p->sign * at_peak - p->best);
    if (f->enclose == NULL || !(least_open(p) < bar_of(p)))
        return false;
    return p->work == 0 ||
           (p->work <= (is_wide ? OVERTIME : 1) * budget && !enclosure_is_spent(&p->found));
}

fmss_status face_prove(const face *free, size_t when, size_t which, arena *scratch, bracket *ends)
{
    evaluator *f = free->f;
    const double sign = f->over.end == LOWER ? 1 : -1;
    proof p = {free,
               when,
               which,
               free->axes.count,
               sign,
               scratch,
               f->over.w->error,
               .dropped = WHOLE_LINE.high};
    double at_peak = 0;
    TRY(f->move(f, free->point, when));
    TRY(evaluator_end(f, which, &at_peak));
    TRY(face_descend(free, when, which, &ends->attained));
    p.best = sign * ends->attained;
    TRY(begin(&p));
    while (goes_on(&p, at_peak))
        TRY(visit(&p, pop(&p)));
    face_go_to(free, p.witness);

    const double least = lesser(p.best, lesser(p.dropped, least_open(&p)));
    *ends = (bracket){sign * p.best, sign * least};
    if (!bracket_is_closed(f, *ends) && isfinite(least))
        ends->safe -= sign * (SOLVER_ERROR * size_of(f, ends->safe) + allowed_gap(f, ends->safe));
    ends->safe = interval_clamp(f->of->limits, ends->safe);
    return FMSS_OK;
}
