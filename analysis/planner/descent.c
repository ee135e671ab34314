/* A *step* takes one decision to its next value, up or down. The step that gains most for what it
 * gives up goes first, and a gain is read again only when its last reading leads. */
#include "analysis/planner/descent.h"

#include <float.h>
#include <string.h>

#include "analysis/planner/combination.h"

typedef struct standing {
    value_span *spans;
    merit worth;
    double room;
} standing;

typedef struct design_descent {
    design_solver *solver;
    double limit;
    size_t count;
    double *design, *gains; /* The second by step. */
    arena *scratch;
    fmss_error *error;
} design_descent;

static fmss_status rate(const design_descent *d, standing *at)
{
    design_candidate found = {.design = d->design};
    design_at(d->solver->planning, at->spans, d->design);
    arena_reset(d->scratch);
    TRY(combination_screen(d->solver, d->scratch, &found, d->error));
    at->worth = found.worth;
    at->room = found.room;
    return FMSS_OK;
}

/* Step 2 i raises decision i, and the next lowers it. False if it has no such value. */
static bool take_step(const design_descent *d, size_t step, value_span *spans)
{
    value_span *own = &spans[step / 2];
    if (step % 2 == 0 ? own->first + 1 >= d->solver->planning->decisions[step / 2].count
                      : own->first == 0)
        return false;
    own->first = own->last = step % 2 == 0 ? own->first + 1 : own->first - 1;
    return true;
}

static double gain_of(standing from, standing to)
{
    const double gained = from.worth.objective - to.worth.objective;
    if (!is_better(to.worth, from.worth))
        return 0;
    const double mended = from.worth.excess > 0 ? from.worth.excess - to.worth.excess
                                                : from.worth.shortfall - to.worth.shortfall;
    const double gain = is_feasible(from.worth) ? gained / greater(from.room - to.room, 1e-30)
                                                : mended / greater(-gained, 1e-30);
    return gain > 0 ? lesser(gain, DBL_MAX) : DBL_MIN;
}

static size_t leading_step(const design_descent *d)
{
    size_t lead = 0;
    for (size_t step = 1; step < 2 * d->count; step++)
        lead = d->gains[step] > d->gains[lead] ? step : lead;
    return lead;
}

/* Decision `held` stays as it is. */
static fmss_status go_down(const design_descent *d, size_t held, standing *at)
{
    for (size_t step = 0; step < 2 * d->count; step++)
        d->gains[step] = step / 2 == held ? 0 : (double)INFINITY;
    for (size_t step = leading_step(d); d->gains[step] > 0 && d->solver->work < d->limit;
         step = leading_step(d)) {
        standing next = *at;
        if (!take_step(d, step, at->spans)) {
            d->gains[step] = 0;
            continue;
        }
        TRY(rate(d, &next));
        d->gains[step] = gain_of(*at, next);
        if (d->gains[step] > 0 && leading_step(d) == step)
            *at = next;
        else
            (void)take_step(d, step ^ 1, at->spans);
    }
    return FMSS_OK;
}

static bool keep_if_better(const design_descent *d, standing other, standing *best)
{
    if (!is_better(other.worth, best->worth))
        return false;
    memcpy(best->spans, other.spans, d->count * sizeof *other.spans);
    *best = (standing){best->spans, other.worth, other.room};
    return true;
}

/* The cheapest corner, or the dearest. A value that is free is taken to help as it rises. */
static fmss_status start_at_corner(const design_descent *d, side end, standing *at)
{
    const design_problem *planning = d->solver->planning;
    for (size_t i = 0; i < d->count; i++) {
        const size_t count = planning->decisions[i].count;
        const bool is_last = count > 0 && trend_side(planning->cost_trends[i], end) == UPPER;
        at->spans[i].first = at->spans[i].last = is_last ? (uint32_t)count - 1 : 0;
    }
    return rate(d, at);
}

/* Takes each step that does not pay, and lets the other decisions make up for it. */
static fmss_status trade(const design_descent *d, standing other, standing *best)
{
    for (size_t step = 0, idle = 0; idle < 2 * d->count && d->solver->work < d->limit; idle++) {
        step = (step + 1) % (2 * d->count);
        memcpy(other.spans, best->spans, d->count * sizeof *other.spans);
        if (!take_step(d, step, other.spans))
            continue;
        TRY(rate(d, &other));
        TRY(go_down(d, step / 2, &other));
        idle = keep_if_better(d, other, best) ? 0 : idle;
    }
    return FMSS_OK;
}

fmss_status descend(design_solver *solver, double limit, arena *memory, value_span *spans,
                    fmss_error *error)
{
    design_descent d = {solver, limit, solver->planning->decision_count,
                        .scratch = arena_nest(memory), error};
    standing best = {.spans = spans};
    standing other = {0};
    if (d.scratch == NULL)
        return OUT_OF_MEMORY(error);
    ALLOCATE(d.design, d.count, memory, error);
    ALLOCATE(d.gains, 2 * d.count, memory, error);
    ALLOCATE(other.spans, d.count, memory, error);
    TRY(start_at_corner(&d, LOWER, &best));
    TRY(start_at_corner(&d, UPPER, &other));
    (void)keep_if_better(&d, other, &best);
    TRY(go_down(&d, NOT_FOUND, &best));
    return trade(&d, other, &best);
}
