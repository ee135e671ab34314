/* Branch and bound. An input in which the function is monotone goes to its end, one that is
 * endwise is tried at both ends, and any other is halved, with NLopt's best point as the bar to
 * beat. Where the budget runs out, the best point stands unproved. */
#include "solver/range.h"

#include <string.h>

#include "expr/shape.h"
#include "solver/search.h"

enum {
    BOXES_TO_PROVE = 2000,
    BOXES_TO_SEARCH = 16,
    DEEPEST_SPLIT = 400
};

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
    size_t boxes_left;
    bool searched, proved;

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

static fmss_status explore(range_search *r, interval *box, size_t depth)
{
    const interval range = pin_monotone(r, box);
    double middle = 0;
    TRY(try_middle(r, box, &middle));
    r->tolerance = greater(r->tolerance, 1e-13 * fabs(middle));
    if (gain(r, interval_end(range, r->end)) <= r->tolerance ||
        gain(r, middle) + reach(r, box) <= r->tolerance)
        return FMSS_OK;
    if (r->boxes_left == 0 || depth > DEEPEST_SPLIT) {
        r->proved = false;
        return FMSS_OK;
    }
    r->boxes_left--;

    bool by_ends = false;
    const size_t axis = pick_branch(r, box, &by_ends);
    if (!by_ends && !r->searched)
        TRY(search(r));
    interval *other = arena_copy(r->memory, box, r->program->input_count, sizeof *box);
    if (other == NULL)
        return OUT_OF_MEMORY(r->error);
    const double split = interval_middle(box[axis]);
    box[axis].high = by_ends ? box[axis].low : split;
    other[axis].low = by_ends ? other[axis].high : split;
    TRY(explore(r, box, depth + 1));
    return explore(r, other, depth + 1);
}

fmss_status tape_extreme(const tape *program, const interval *box, side end, effort work,
                         arena *scratch, extreme *out, double *point, fmss_error *error)
{
    const size_t n = program->input_count;
    range_search r = {.program = program,
                      .whole = box,
                      .end = end,
                      .memory = scratch,
                      .proved = true,
                      .error = error};
    r.boxes_left = work == TO_PROVE ? BOXES_TO_PROVE : BOXES_TO_SEARCH;
    r.best = interval_end(WHOLE_LINE, opposite(end));
    ALLOCATE(r.enclosures, program->scratch_size + 2 * n, scratch, error);
    ALLOCATE(r.values, program->scratch_size + 2 * n, scratch, error);
    r.slopes = r.enclosures + program->scratch_size;
    r.x = r.values + program->scratch_size;
    r.point = point != NULL ? point : r.x + n;

    interval *open = r.slopes + n;
    for (size_t i = 0; i < n; i++)
        open[i] = box[i];
    TRY(explore(&r, open, 0));
    if (!r.proved && !r.searched)
        TRY(search(&r));
    *out = (extreme){r.best, r.proved};
    return FMSS_OK;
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
