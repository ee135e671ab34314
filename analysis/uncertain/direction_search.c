/* Each input's direction is read at the middle of the box. Its slope is then driven toward the
 * other sign, one input at a time, from the corners where the variable is least and greatest. */
#include "analysis/uncertain/variable.h"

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
