#include "analysis/failures/rate_search.h"

#include <string.h>

/* A difference moves an unknown by this share of its size, or of its cut if that is narrower. */
static const double NUDGE = 1e-5;
static const double NOISE = 1e-11;

typedef struct rate_search {
    worker *w;
    const plan *route;
    search_target target;

} rate_search;

static void go_to(const rate_search *p, const double *x)
{
    for (size_t i = 0; i < p->route->axes.count; i++)
        p->w->point[p->route->axes.items[i]] = x[i];
}

/* Logarithms tame a value that spans decades, or is infinite. */
static fmss_status take_logarithm(const rate_search *p, double *out)
{
    TRY(p->target.evaluate(p->target.context, out));
    *out = log(interval_clamp((interval){DBL_MIN, DBL_MAX}, *out));
    return FMSS_OK;
}

static fmss_status take_difference(const rate_search *p, size_t u, double here, double *slope)
{
    const interval cut = p->w->box[u];
    const double x = p->w->point[u];
    const double width = cut.high - cut.low;
    const double size = NUDGE * lesser(width, greater(fabs(x), NUDGE * width));
    const double moved = x + size <= cut.high ? x + size : x - size;
    double there = 0;
    p->w->point[u] = moved;
    TRY(take_logarithm(p, &there));
    p->w->point[u] = x;
    *slope = moved == x ? 0 : (there - here) / (moved - x);
    return FMSS_OK;
}

static fmss_status evaluate(void *context, const double *x, double *value, double *gradient,
                            fmss_error *error)
{
    const rate_search *p = context;
    go_to(p, x);
    TRY(monitor_poll(p->w->study->watch, error));
    if (gradient != NULL)
        memset(gradient, 0, p->route->axes.count * sizeof *gradient);
    if (p->target.differentiate != NULL) {
        TRY(p->target.evaluate(p->target.context, value));
        return gradient == NULL ? FMSS_OK : p->target.differentiate(p->target.context, gradient);
    }
    TRY(take_logarithm(p, value));
    for (size_t i = 0; gradient != NULL && i < p->route->axes.count; i++)
        TRY(take_difference(p, p->route->axes.items[i], *value, &gradient[i]));
    return FMSS_OK;
}

fmss_status rate_search_box(worker *w, const plan *route, search_target target, double *value)
{
    rate_search p = {w, route, target};
    const search_problem task = {
        .evaluate = evaluate, .noise = NOISE, .unimodal = target.costly, .context = &p};
    arena_reset(&w->scratch);
    TRY(plan_search(w, route, task, value));
    return target.evaluate(target.context, value);
}

static void go_to_corner(worker *w, const plan *route, size_t corner)
{
    for (size_t i = 0; i < route->axes.count; i++) {
        const size_t u = route->axes.items[i];
        w->point[u] = interval_end(w->box[u], corner >> i & 1 ? UPPER : LOWER);
    }
}

fmss_status rate_search_corners(worker *w, const plan *route, search_target target, double *value)
{
    size_t best = 0;
    for (size_t corner = 0; corner < (size_t)1 << route->axes.count; corner++) {
        double here = 0;
        go_to_corner(w, route, corner);
        TRY(monitor_poll(w->study->watch, &w->error));
        TRY(target.evaluate(target.context, &here));
        if (corner == 0 || (route->end == LOWER ? here < *value : here > *value)) {
            *value = here;
            best = corner;
        }
    }
    go_to_corner(w, route, best);
    return FMSS_OK;
}

fmss_status rate_search_witness(worker *w, const plan *route, partial_point *out)
{
    for (size_t i = 0; w->study->query->explain && i < route->unknowns.count; i++) {
        const size_t u = route->unknowns.items[i];
        APPEND(*out, ((setting){u, w->point[u]}), &w->kept, &w->error);
    }
    return FMSS_OK;
}
