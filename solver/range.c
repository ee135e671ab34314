/* Branch and bound. An input in which the function is monotone goes to its end, one that is
 * endwise is tried at both ends, and any other is halved, with NLopt's best point as the bar to
 * beat. The box that may hold the most goes first, so where the budget runs out, its limit is the
 * nearest safe value that the work could give. */
#include "solver/range.h"

#include <string.h>

#include "expr/shape.h"
#include "solver/search.h"

static const size_t MOST_SPLITS[] = {[TO_PROVE] = 2000, [TO_SEARCH] = 16, [TO_ENCLOSE] = 0};

/* A box that may hold a better value than the best, and how to split it. */
typedef struct open_box {
    interval *box;
    double limit;
    size_t axis;
    bool by_ends;
} open_box;

typedef struct range_search {
    const tape *program;
    const interval *whole;
    side end;
    arena *memory;
    interval *enclosures, *slopes;
    double *values, *x, *gradient;

    double best; /* The best value yet, and its point. */
    double *point;
    double tolerance;
    LIST(open_box) open;
    bool searched;

    size_t *axes; /* The inputs that NLopt moves. */
    size_t axis_count;
    fmss_error *error;
} range_search;

/* How far `value` lies beyond the best one. */
static double gain(const range_search *r, double value)
{
    return r->end == LOWER ? r->best - value : value - r->best;
}

static fmss_status evaluate_x(range_search *r, double *value)
{
    tape_evaluate(r->program, r->x, r->values, value);
    if (!isfinite(*value))
        return REFUSE(r->error, NOWHERE,
                      "an expression has no finite value at some point of its box");
    return FMSS_OK;
}

static bool is_idle(const range_search *r, const interval *box, size_t input)
{
    const interval whole = r->whole[input];
    return whole.low < whole.high && box[input].low == whole.low && box[input].high == whole.high &&
           trend_of_slope(r->slopes[input]) == FLAT;
}

static fmss_status try_middle(range_search *r, const interval *box, double *value)
{
    const size_t n = r->program->input_count;
    for (size_t i = 0; i < n; i++)
        r->x[i] = interval_middle(box[i]);
    TRY(evaluate_x(r, value));
    if (gain(r, *value) > 0) {
        r->best = *value;
        for (size_t i = 0; i < n; i++)
            r->point[i] = is_idle(r, box, i) ? (double)NAN : r->x[i];
    }
    return FMSS_OK;
}

/* Sends each monotone input to its end, and gives the enclosure of what is left. */
static interval pin_monotone(range_search *r, interval *box)
{
    interval range = WHOLE_LINE;
    for (bool moved = true; moved;) {
        moved = false;
        tape_enclose(r->program, box, r->enclosures, &range);
        tape_slopes(r->program, 0, r->enclosures, r->slopes);
        for (size_t i = 0; i < r->program->input_count; i++) {
            const trend effect = trend_of_slope(r->slopes[i]);
            if (box[i].low < box[i].high && (effect == RISING || effect == FALLING)) {
                box[i] = interval_point(interval_end(box[i], trend_side(effect, r->end)));
                moved = true;
            }
        }
    }
    return range;
}

static bool is_open(const range_search *r, const interval *box, size_t input)
{
    return box[input].low < box[input].high && trend_of_slope(r->slopes[input]) == MIXED;
}

/* How far the value can stray from that at the middle, by the mean value theorem. */
static double reach(const range_search *r, const interval *box)
{
    double sum = 0;
    for (size_t i = 0; i < r->program->input_count; i++)
        if (is_open(r, box, i))
            sum += interval_magnitude(r->slopes[i]) * (box[i].high - box[i].low) / 2;
    return sum;
}

static fmss_status evaluate(void *context, const double *x, double *value, double *gradient,
                            fmss_error *error)
{
    range_search *r = context;
    for (size_t k = 0; k < r->axis_count; k++)
        r->x[r->axes[k]] = x[k];
    (void)error; /* It is the one that the search has. */
    TRY(evaluate_x(r, value));
    if (gradient != NULL)
        tape_gradient(r->program, &(double){1}, r->values, r->gradient);
    for (size_t k = 0; gradient != NULL && k < r->axis_count; k++)
        gradient[k] = r->gradient[r->axes[k]];
    return FMSS_OK;
}

static fmss_status search(range_search *r)
{
    const interval *box = r->whole;
    const size_t n = r->program->input_count;
    interval *open = NULL;
    double *found = NULL;
    ALLOCATE(r->axes, n, r->memory, r->error);
    ALLOCATE(r->gradient, n, r->memory, r->error);
    ALLOCATE(open, n, r->memory, r->error);
    ALLOCATE(found, n, r->memory, r->error);
    r->searched = true;
    for (size_t i = 0; i < n; i++) {
        r->x[i] = box[i].low;
        if (box[i].low < box[i].high) {
            open[r->axis_count] = box[i];
            r->axes[r->axis_count++] = i;
        }
    }
    const search_problem problem = {
        .dimension = r->axis_count, .box = open, .evaluate = evaluate, .context = r};
    double value = 0;
    TRY(search_box(&problem, r->end, r->memory, found, &value, r->error));
    if (gain(r, value) > r->tolerance) {
        TRY(evaluate(r, found, &r->best, NULL, r->error));
        memcpy(r->point, r->x, n * sizeof *r->x);
    }
    return FMSS_OK;
}

/* The input to branch on, and whether its two ends are all that need be tried. */
static size_t pick_branch(range_search *r, const interval *box, bool *by_ends)
{
    const interval *whole = r->whole;
    size_t widest = 0;
    double widest_share = -1;
    for (size_t i = 0; i < r->program->input_count; i++) {
        if (!is_open(r, box, i))
            continue;
        const double width = box[i].high - box[i].low;
        *by_ends = width <= 1e-15 * interval_magnitude(whole[i]) ||
                   tape_is_endwise(r->program, 0, i, r->enclosures);
        if (*by_ends)
            return i;
        if (width / (whole[i].high - whole[i].low) > widest_share) {
            widest_share = width / (whole[i].high - whole[i].low);
            widest = i;
        }
    }
    return widest;
}

/* Keeps a box open unless it is proved to hold nothing better. None of it passes `limit`. */
static fmss_status consider(range_search *r, interval *box, double limit)
{
    const interval range = pin_monotone(r, box);
    double middle = 0;
    TRY(try_middle(r, box, &middle));
    r->tolerance = greater(r->tolerance, 1e-13 * fabs(middle));
    open_box added = {.box = box};
    added.limit = r->end == LOWER ? greater(greater(limit, range.low), middle - reach(r, box))
                                  : lesser(lesser(limit, range.high), middle + reach(r, box));
    if (gain(r, added.limit) <= r->tolerance)
        return FMSS_OK;
    added.axis = pick_branch(r, box, &added.by_ends);
    APPEND(r->open, added, r->memory, r->error);
    return FMSS_OK;
}

static fmss_status split(range_search *r, open_box whole)
{
    interval *box = whole.box;
    interval *other = arena_copy(r->memory, box, r->program->input_count, sizeof *box);
    if (other == NULL)
        return OUT_OF_MEMORY(r->error);
    const double middle = interval_middle(box[whole.axis]);
    box[whole.axis].high = whole.by_ends ? box[whole.axis].low : middle;
    other[whole.axis].low = whole.by_ends ? other[whole.axis].high : middle;
    TRY(consider(r, box, whole.limit));
    return consider(r, other, whole.limit);
}

/* Takes out the open box with the furthest limit; false if none can pass the best value. */
static bool take_furthest(range_search *r, open_box *out)
{
    open_box *open = r->open.items;
    size_t furthest = 0;
    if (r->open.count == 0)
        return false;
    for (size_t i = 1; i < r->open.count; i++)
        if (gain(r, open[i].limit) >= gain(r, open[furthest].limit))
            furthest = i;
    *out = open[furthest];
    open[furthest] = open[--r->open.count];
    return gain(r, out->limit) > r->tolerance;
}

static fmss_status explore(range_search *r, effort work, extreme *out)
{
    open_box next;
    for (size_t splits = 0; take_furthest(r, &next); splits++) {
        const bool is_last = splits == MOST_SPLITS[work];
        if (work != TO_ENCLOSE && !r->searched && (is_last || !next.by_ends))
            TRY(search(r));
        if (gain(r, next.limit) <= r->tolerance)
            break;
        if (is_last) {
            *out = (extreme){r->best, false, next.limit};
            return FMSS_OK;
        }
        TRY(split(r, next));
    }
    *out = (extreme){r->best, true, r->best};
    return FMSS_OK;
}

fmss_status tape_extreme(const tape *program, const interval *box, side end, effort work,
                         arena *scratch, extreme *out, double *point, fmss_error *error)
{
    const size_t n = program->input_count;
    range_search r = {
        .program = program, .whole = box, .end = end, .memory = scratch, .error = error};
    r.best = interval_end(WHOLE_LINE, opposite(end));
    ALLOCATE(r.enclosures, program->scratch_size + 2 * n, scratch, error);
    ALLOCATE(r.values, program->scratch_size + 2 * n, scratch, error);
    r.slopes = r.enclosures + program->scratch_size;
    r.x = r.values + program->scratch_size;
    r.point = point != NULL ? point : r.x + n;

    interval *whole = r.slopes + n;
    for (size_t i = 0; i < n; i++)
        whole[i] = box[i];
    TRY(consider(&r, whole, interval_end(WHOLE_LINE, end)));
    return explore(&r, work, out);
}

fmss_status tape_box(const tape *program, const interval *box, arena *memory, interval **out,
                     fmss_error *error)
{
    ALLOCATE(*out, program->input_count, memory, error);
    for (size_t i = 0; i < program->input_count; i++)
        (*out)[i] = box[program->unknowns[i]];
    return FMSS_OK;
}

static fmss_status both_ends(const expression_pool *pool, expr e, const interval *box,
                             arena *scratch, interval *range, fmss_error *error)
{
    tape program;
    interval *inputs = NULL;
    extreme low;
    extreme high;
    TRY(tape_compile(pool, 1, &e, scratch, &program, error));
    TRY(tape_box(&program, box, scratch, &inputs, error));
    TRY(tape_extreme(&program, inputs, LOWER, TO_PROVE, scratch, &low, NULL, error));
    TRY(tape_extreme(&program, inputs, UPPER, TO_PROVE, scratch, &high, NULL, error));
    *range = (interval){low.value, high.value};
    return FMSS_OK;
}

fmss_status expression_range(const expression_pool *pool, expr e, const interval *box,
                             interval *range, fmss_error *error)
{
    arena scratch = {0};
    const fmss_status status = both_ends(pool, e, box, &scratch, range, error);
    arena_free(&scratch);
    return status;
}
