/* Values are costs here, to be lowered. The box with the least bound goes first. It is enclosed
 * about a centre, and cut down to where the slopes let it beat the best point. That pins whatever
 * has a clear direction, however many such axes there are, and a narrower box has tighter slopes.
 * Only where that stalls is a box split. */
#include "analysis/bound/branch.h"

#include <string.h>

#include "analysis/bound/narrowing.h"
#include "analysis/bound/search.h"

/* The products that a proof may take at an effort of 1: so many, and so many evaluations' worth. It
 * has fewer of those with few axes, as a search has, and past so many, where each split does less.
 */
static const double LEAST_BUDGET = 4e7;
static const double EVALUATIONS = 1500;
static const double MANY_AXES = 24;
static const double WORK_A_BOX = 3000;

/* Terms that cancel get a multiple of the first part. With many axes, none would be enough. */
static const interval IF_CANCELLING = {1, 16};
static const double HOPELESS_AXES = 16;

/* One enclosure gives up past so many, and the same evaluations' worth. */
static const double MOST_WORK = 2e9;

/* At the full effort, the first part doubles up to so many times, while the gap is over this share
 * of the way from the peak to the end and shrinks fast enough to get below that. */
static const double WIDE_GAP = 0.09;
static const double DOUBLINGS = 4;
static const double HOPE = 2; /* It may seem to fall short by this factor. */

/* Of the gap that is allowed: what a proof aims at, and what narrowing the blocks may add. */
static const double AIM = 0.9;
static const double BLOCKS_SHARE = 0.05;

/* For the progress. */
static const double BOXES_A_PROOF = 30;

/* What the arithmetic and the solvers may be off by, as a share of an end's size. */
static const double SOLVER_ERROR = 1e-9;

/* A box whose doubt narrowing has cut to this share is enclosed again before it is split. */
static const double PROGRESS = 0.6;

static const interval FINENESS = {1.0 / 512, 1.0 / 16};

typedef struct proof {
    const face *free;
    size_t when, which, count;
    double sign;

    double best, *witness, doubt;
    sub_boxes open;
    face_narrower narrower;
    enclosure found;
    double work, least_budget;
    double doublings, gap; /* So far, from -1; and the gap at the last. */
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
    return ends.safe == ends.attained || gap <= allowed_gap(f, ends.attained) + ends.doubt;
}

/* Only a cost below this is of interest. */
static double bar_of(const proof *p)
{
    return p->best - AIM * (allowed_gap(p->free->f, p->sign * p->best) + p->doubt);
}

/* ---- One box --------------------------------------------------------------------------------- */

static double share_of(const proof *p, const sub_box *b, size_t along)
{
    const interval whole = p->free->f->over.box[p->free->axes.items[along]];
    return (b->box[along].high - b->box[along].low) / (whole.high - whole.low);
}

/* A gap goes as the square of a box's width, and steps in time need be no finer than that width. */
static double fineness_of(const proof *p, const sub_box *b)
{
    const double gap = (p->best - b->bound) / size_of(p->free->f, p->sign * p->best);
    return exp2(floor(log2(gap < 1 ? interval_clamp(FINENESS, sqrt(gap) / 2) : FINENESS.high)));
}

/* Leaves the cost as it is where the centre has no value, as a mean time may be too large for one.
 * The first one's work is not counted, as it hangs on what earlier proofs have left behind. */
static fmss_status enclose(proof *p, sub_box *b, linear_form *cost)
{
    evaluator *f = p->free->f;
    enclosure *found = &p->found;
    face_tell_progress(p->free, BOXES_A_PROOF);
    TRY(f->move(f, p->free->point, p->when));
    const fmss_status status = evaluator_end(f, p->which, &found->value);
    if (status == FMSS_SOLVER_FAILED) {
        p->work += p->free->fresh_work;
        return FMSS_OK;
    }
    TRY(status);
    found->over.fineness = fineness_of(p, b);
    found->horizon = f->over.w->times.values[p->when];
    found->work = 0;
    enclosure_clear(found);
    TRY(f->enclose(f, p->which, found));
    p->work += p->work > WORK_A_BOX ? found->work + p->free->fresh_work : 0;
    *cost = (linear_form){p->count, b->box, b->centre, found->value, found->slopes};
    if (f->over.end == UPPER)
        linear_negate(cost);
    TRY(allow_for_sums(&p->narrower, cost));
    b->bound = greater(b->bound, p->sign * interval_end(found->range, f->over.end));
    b->bound = greater(b->bound, isinf(cost->value) ? b->bound : linear_least(cost));
    return monitor_poll(f->over.w->watch, f->over.w->error);
}

/* For the face's point, whose cost is the least so far. */
static fmss_status keep_best(proof *p, double cost)
{
    evaluator *f = p->free->f;
    p->best = cost;
    face_read_point(p->free, p->witness);
    if (f->of->formula == NULL)
        return FMSS_OK;
    TRY(f->move(f, p->free->point, p->when));
    TRY(evaluator_end(f, p->which, &cost));
    p->doubt = f->doubt;
    return FMSS_OK;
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
    return keep_best(p, cost);
}

static void choose_centre(const proof *p, const linear_form *cost, double *centre)
{
    bool has_witness = true;
    for (size_t i = 0; i < p->count; i++)
        has_witness = has_witness && interval_holds(cost->box[i], p->witness[i]);
    for (size_t i = 0; i < p->count; i++)
        centre[i] = has_witness ? p->witness[i] : linear_best_centre(cost, i);
}

static bool can_split(interval cut)
{
    return cut.low < interval_middle(cut) && interval_middle(cut) < cut.high;
}

/* Among those whose slopes have no bound, it is the widest. */
static size_t axis_to_split(const proof *p, const sub_box *b, const linear_form *cost)
{
    size_t best = p->count;
    double most[2] = {-1, -1};
    for (size_t i = 0; i < p->count; i++) {
        const double doubt = linear_gain_of_split(cost, i);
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
        return sub_box_drop(&p->open, b, b.bound);
    TRY(sub_box_new(&p->open, &other));
    memcpy(other.box, b.box, p->count * sizeof *b.box);
    other.box[along].low = b.box[along].high = interval_middle(b.box[along]);
    sub_box halves[] = {other, b};
    for (size_t i = 0; i < COUNT_OF(halves); i++) {
        cost.box = halves[i].box;
        halves[i].bound = greater(b.bound, linear_least(&cost));
        choose_centre(p, &cost, halves[i].centre);
        TRY(sub_box_push(&p->open, halves[i]));
    }
    return FMSS_OK;
}

static fmss_status visit(proof *p, sub_box b)
{
    linear_form cost = {p->count, b.box, b.centre, WHOLE_LINE.high, p->found.slopes};
    box_finding finding = BOX_EMPTY;
    p->work += WORK_A_BOX;
    TRY(narrow_and_centre(&p->narrower, &b, &finding));
    if (finding == BOX_EMPTY)
        return sub_box_drop(&p->open, b, WHOLE_LINE.high);
    if (finding == BOX_CENTRED) {
        TRY(enclose(p, &b, &cost));
        TRY(try_centre(p, &b, cost.value));
    }
    if (b.bound >= bar_of(p))
        return sub_box_drop(&p->open, b, b.bound);
    if (isinf(cost.value)) {
        enclosure_give_up(&p->found);
        return split(p, b, cost);
    }
    const double doubt = linear_doubt(&cost);
    p->open.dropped = lesser(p->open.dropped, bar_of(p));
    if (p->found.by_parts)
        narrow_blocks(&p->narrower, &cost,
                      BLOCKS_SHARE * allowed_gap(p->free->f, p->sign * p->best));
    if (!linear_narrow(&cost, bar_of(p)) || !narrow_to_ends(&p->narrower, b.box))
        return sub_box_drop(&p->open, b, bar_of(p));
    if (!(linear_doubt(&cost) < PROGRESS * doubt))
        return split(p, b, cost);
    choose_centre(p, &cost, b.centre);
    return sub_box_push(&p->open, b);
}

/* ---- All of them ----------------------------------------------------------------------------- */

static fmss_status begin(proof *p, arena *memory)
{
    const face *free = p->free;
    const evaluator *f = free->f;
    fmss_error *error = f->over.w->error;
    sub_box whole;
    p->open = (sub_boxes){p->count, memory, error, .dropped = WHOLE_LINE.high};
    p->found = (enclosure){.over = {.box = free->box,
                                    .centre = free->point,
                                    .most_work = greater(1, f->over.w->effort) *
                                                 (MOST_WORK + EVALUATIONS * free->fresh_work)},
                           .axis_count = p->count,
                           .places = free->places};
    ALLOCATE(p->found.slopes, p->count, memory, error);
    ALLOCATE(p->witness, p->count, memory, error);
    TRY(narrower_open(free, f->over.w->times.values[p->when], memory, &p->narrower));
    face_read_point(free, p->witness);
    TRY(sub_box_new(&p->open, &whole));
    whole.bound = p->sign * interval_end(f->of->limits, f->over.end);
    for (size_t i = 0; i < p->count; i++) {
        whole.box[i] = f->over.box[free->axes.items[i]];
        whole.centre[i] = p->witness[i];
    }
    return sub_box_push(&p->open, whole);
}

/* A measure that has no bound over the box may be infinite at a corner, to which no slope leads. */
static fmss_status look_afar(proof *p)
{
    double value = 0;
    face_go_to(p->free, p->witness);
    TRY(face_search(p->free, p->when, p->which, &value));
    return keep_best(p, p->sign * value);
}

static bool earns_a_doubling(const proof *p, double gap, double at_peak)
{
    const double narrow = WIDE_GAP * (p->sign * at_peak - p->best);
    return p->doublings < 0 ||
           (p->free->f->over.w->effort >= 1 && p->doublings < DOUBLINGS && gap > narrow &&
            gap * pow(gap / p->gap, DOUBLINGS - p->doublings) < HOPE * narrow);
}

static bool goes_on(proof *p, double at_peak)
{
    const evaluator *f = p->free->f;
    const double gap = p->best - sub_box_least(&p->open);
    const double evaluations =
        EVALUATIONS * lesser(lesser(1, (4 + (double)p->count) / 12), MANY_AXES / (double)p->count);
    if (f->enclose == NULL || !(sub_box_least(&p->open) < bar_of(p)) ||
        enclosure_is_spent(&p->found))
        return false;
    while (p->work > f->over.w->effort * (exp2(p->doublings) * p->least_budget +
                                          evaluations * p->free->fresh_work)) {
        if (!earns_a_doubling(p, gap, at_peak))
            return false;
        p->doublings++;
        p->gap = gap;
    }
    return true;
}

fmss_status face_prove(const face *free, size_t when, size_t which, bool cancels, arena *scratch,
                       bracket *ends)
{
    evaluator *f = free->f;
    const double sign = f->over.end == LOWER ? 1 : -1;
    proof p = {free, when, which, free->axes.count, sign, .doublings = -1};
    double at_peak = 0;
    const double room = cancels ? HOPELESS_AXES / (double)p.count : 1;
    p.least_budget = LEAST_BUDGET * interval_clamp(IF_CANCELLING, room * room);
    TRY(f->move(f, free->point, when));
    TRY(evaluator_end(f, which, &at_peak));
    TRY(face_descend(free, when, which, &ends->attained));
    TRY(begin(&p, scratch));
    TRY(keep_best(&p, sign * ends->attained));
    for (size_t visits = 0; goes_on(&p, at_peak); visits++) {
        TRY(visit(&p, sub_box_pop(&p.open)));
        if (visits == 0 && isinf(sub_box_least(&p.open)) && sub_box_least(&p.open) < 0)
            TRY(look_afar(&p));
    }
    face_go_to(free, p.witness);

    const double least = lesser(p.best, lesser(p.open.dropped, sub_box_least(&p.open)));
    *ends = (bracket){sign * p.best, sign * least, p.doubt};
    if (!bracket_is_closed(f, *ends) && isfinite(least))
        ends->safe -= sign * (SOLVER_ERROR * size_of(f, ends->safe) + allowed_gap(f, ends->safe));
    ends->safe = interval_clamp(f->of->limits, ends->safe);
    return FMSS_OK;
}
