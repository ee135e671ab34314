#include "analysis/uncertain/directions.h"

/* ---- By a proof ------------------------------------------------------------------------------ */

/* Enclosures of slopes tighten as a box shrinks. A box on which some sign is open is halved, and
 * the signs on all the pieces must agree. */

enum {
    MOST_BOXES = 4000,
    DEEPEST_SPLIT = 40
};

typedef struct direction_prover {
    const variable *v;
    interval *box;
    trend *here;   /* Over the box. */
    trend *so_far; /* Over the pieces that are settled. */
    size_t boxes_left;
    size_t doubt;
} direction_prover;

static size_t first_mixed(const variable *v, const trend *trends)
{
    for (size_t i = 0; i < v->input_count; i++)
        if (trends[v->inputs[i]] == MIXED)
            return v->inputs[i];
    return NO_UNKNOWN;
}

/* The input that is widest for its size, with a lead for those whose own sign is open. */
static size_t pick_split(const direction_prover *p)
{
    size_t best = NO_UNKNOWN;
    double best_score = 0;
    for (size_t i = 0; i < p->v->input_count; i++) {
        const size_t u = p->v->inputs[i];
        const double size = interval_magnitude(p->v->system->numbers[u].support);
        const double score =
            (p->box[u].high - p->box[u].low) / size * (p->here[u] == MIXED ? 2 : 1);
        if (p->here[u] != FLAT && score > best_score) {
            best_score = score;
            best = u;
        }
    }
    return best;
}

static void settle(direction_prover *p)
{
    for (size_t i = 0; i < p->v->input_count; i++) {
        const size_t u = p->v->inputs[i];
        p->so_far[u] = trend_join(p->so_far[u], p->here[u]);
    }
    p->doubt = first_mixed(p->v, p->so_far);
}

static fmss_status explore(direction_prover *p, size_t depth)
{
    const variable *v = p->v;
    TRY(monitor_poll(v->w->watch, v->w->error));
    TRY(v->find_trends(v->context, p->box, p->here));
    const size_t split = first_mixed(v, p->here) == NO_UNKNOWN ? NO_UNKNOWN : pick_split(p);
    if (split == NO_UNKNOWN || depth == DEEPEST_SPLIT || p->boxes_left < 2) {
        settle(p);
        return FMSS_OK;
    }
    p->boxes_left -= 2;
    const interval whole = p->box[split];
    p->box[split] = (interval){whole.low, interval_middle(whole)};
    TRY(explore(p, depth + 1));
    p->box[split] = (interval){interval_middle(whole), whole.high};
    if (p->doubt == NO_UNKNOWN)
        TRY(explore(p, depth + 1));
    p->box[split] = whole;
    return FMSS_OK;
}

fmss_status variable_prove_directions(variable *v, size_t *doubt)
{
    workspace *w = v->w;
    const size_t unknown_count = v->system->unknowns.count;
    direction_prover p = {.v = v, .box = v->box, .boxes_left = MOST_BOXES, .doubt = NO_UNKNOWN};
    ALLOCATE(p.here, unknown_count, &w->task, w->error);
    ALLOCATE(p.so_far, unknown_count, &w->task, w->error);
    for (size_t i = 0; i < v->input_count; i++)
        p.box[v->inputs[i]] = v->system->numbers[v->inputs[i]].support;
    if (v->input_count > 0)
        TRY(explore(&p, 0));
    v->directions = p.so_far;
    *doubt = p.doubt;
    return FMSS_OK;
}

/* ---- By a search ----------------------------------------------------------------------------- */

/* Each input's direction is read at the middle of the box. Its slope is then driven toward the
 * other sign, one input at a time, from the corners where the variable is least and greatest. */

enum {
    MOST_SWEEPS = 4
};

/* The shares of its support at which an input is tried. */
static const double SHARES[] = {0, 0.5, 1};

/* A change of less than this many times the variable's precision has no sign. */
static const double NOISE = 100;

static interval support_of(const variable *v, size_t u)
{
    return v->system->numbers[u].support;
}

static double share_of(interval range, double share)
{
    return (1 - share) * range.low + share * range.high;
}

/* The change as one input crosses `span`, as a share of the greater value. */
static fmss_status change_across(const variable *v, size_t u, interval span, double *change)
{
    double *point = v->point;
    const double kept = point[u];
    interval values = {0, 0};
    point[u] = span.low;
    TRY(v->evaluate(v->context, point, &values.low));
    point[u] = span.high;
    TRY(v->evaluate(v->context, point, &values.high));
    point[u] = kept;
    *change = (values.high - values.low) / greater(interval_magnitude(values), DBL_MIN);
    return monitor_poll(v->w->watch, v->w->error);
}

/* The change over a short step of one input from the variable's point. It is negative if it goes
 * against the input's direction. */
static fmss_status agreement_at(const variable *v, size_t u, double *agreement)
{
    const interval support = support_of(v, u);
    const double step = cbrt(v->precision) * (support.high - support.low);
    const double x = v->point[u];
    const interval span = {greater(support.low, x - step), lesser(support.high, x + step)};
    TRY(change_across(v, u, span, agreement));
    *agreement *= v->directions[u] == FALLING ? -1 : 1;
    return FMSS_OK;
}

/* Leaves the input `moved` where the agreement of `u` is least. */
static fmss_status lower_along(const variable *v, size_t u, size_t moved, double *least)
{
    double *point = v->point;
    const double start = point[moved];
    double best = start;
    for (size_t k = 0; k < COUNT_OF(SHARES); k++) {
        double agreement = 0;
        point[moved] = share_of(support_of(v, moved), SHARES[k]);
        if (point[moved] == start)
            continue;
        TRY(agreement_at(v, u, &agreement));
        if (agreement < *least - v->precision) {
            *least = agreement;
            best = point[moved];
        }
    }
    point[moved] = best;
    return FMSS_OK;
}

static fmss_status find_turn(const variable *v, size_t u, side corner, bool *turns)
{
    double least = 0;
    for (size_t i = 0; i < v->input_count; i++) {
        const size_t other = v->inputs[i];
        v->point[other] =
            interval_end(support_of(v, other), trend_side(v->directions[other], corner));
    }
    TRY(agreement_at(v, u, &least));
    for (size_t sweep = 0; sweep < MOST_SWEEPS && least >= -NOISE * v->precision; sweep++) {
        const double before = least;
        for (size_t i = 0; i < v->input_count; i++)
            TRY(lower_along(v, u, v->inputs[i], &least));
        if (least == before)
            break;
    }
    *turns = least < -NOISE * v->precision;
    return FMSS_OK;
}

static fmss_status read_directions(variable *v, const trend *proved)
{
    workspace *w = v->w;
    trend *directions = NULL;
    ALLOCATE(directions, v->system->unknowns.count, &w->task, w->error);
    for (size_t i = 0; i < v->input_count; i++)
        v->point[v->inputs[i]] = interval_middle(support_of(v, v->inputs[i]));
    for (size_t i = 0; i < v->input_count; i++) {
        const size_t u = v->inputs[i];
        double change = 0;
        if (proved[u] == MIXED)
            TRY(change_across(v, u, support_of(v, u), &change));
        directions[u] = proved[u] != MIXED ? proved[u] : change < 0 ? FALLING : RISING;
    }
    v->directions = directions;
    return FMSS_OK;
}

fmss_status variable_search_directions(variable *v, size_t *doubt)
{
    workspace *w = v->w;
    trend *proved = NULL;
    ALLOCATE(proved, v->system->unknowns.count, &w->task, w->error);
    for (size_t i = 0; i < v->input_count; i++)
        v->box[v->inputs[i]] = support_of(v, v->inputs[i]);
    TRY(v->find_trends(v->context, v->box, proved));
    TRY(read_directions(v, proved));
    *doubt = NO_UNKNOWN;
    for (size_t i = 0; i < 2 * v->input_count && *doubt == NO_UNKNOWN; i++) {
        const size_t u = v->inputs[i / 2];
        bool turns = false;
        if (proved[u] == MIXED)
            TRY(find_turn(v, u, i % 2 == 0 ? LOWER : UPPER, &turns));
        *doubt = turns ? u : NO_UNKNOWN;
    }
    return FMSS_OK;
}
