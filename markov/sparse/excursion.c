#include "markov/sparse/excursion.h"

#include <string.h>

enum {
    MOST_MOVES = 40
};

/* A state that is left so often in one excursion makes a better root. */
static const double MANY_VISITS = 30;

static const double ROUGHLY = 0.03;

static fmss_status cut(excursions *e)
{
    generator *q = e->q;
    for (const uint32_t *root = e->roots; root < e->roots + e->root_count; root++)
        for (uint32_t k = q->first_into[*root]; k < q->first_into[*root + 1]; k++) {
            double *killing = &q->killing[q->transitions[k].from];
            APPEND(e->cuts, ((cut_link){k, q->rates[k], *killing}), e->memory, e->error);
            *killing += q->rates[k];
            q->rates[k] = 0;
        }
    return FMSS_OK;
}

void excursions_mend(excursions *e)
{
    while (e->cuts.count > 0) {
        const cut_link link = e->cuts.items[--e->cuts.count];
        e->q->rates[link.number] = link.rate;
        e->q->killing[e->q->transitions[link.number].from] = link.killing;
    }
}

static size_t group_of(const excursions *e, size_t state)
{
    return e->groups == NULL ? 0 : e->groups[state];
}

/* A time that has overflowed counts as the greatest. */
static double visits_of(const excursions *e, size_t state)
{
    const double visits = e->times[state] * e->q->exits[state];
    return isnan(visits) ? DBL_MAX : visits;
}

/* Leaves the times as a guess for the new roots. */
static void move_roots(const excursions *e, double *scales)
{
    for (uint32_t s = 0; s < e->q->state_count; s++) {
        uint32_t *root = &e->roots[group_of(e, s)];
        *root = visits_of(e, s) > visits_of(e, *root) ? s : *root;
    }
    for (size_t i = 0; i < e->root_count; i++)
        scales[i] = visits_of(e, e->roots[i]);
    for (size_t s = 0; s < e->q->state_count; s++)
        e->times[s] /= scales[group_of(e, s)];
}

fmss_status excursions_estimate(excursions *e, const double *guess)
{
    const size_t n = e->q->state_count;
    if (e->times == NULL) {
        ALLOCATE(e->times, 2 * n, e->memory, e->error);
        e->starts = e->times + n;
        if ((e->of_cut = arena_nest(e->memory)) == NULL)
            return OUT_OF_MEMORY(e->error);
    }
    if (guess != NULL)
        memcpy(e->times, guess, n * sizeof *guess);
    memset(e->starts, 0, n * sizeof *e->starts);
    for (size_t i = 0; i < e->root_count; i++)
        e->starts[e->roots[i]] = 1;
    TRY(cut(e));
    arena_reset(e->of_cut);
    e->solver = (balance){e->q, e->roots[0], e->of_cut, e->error, .most_visits = MANY_VISITS};
    return balance_estimate(&e->solver, e->starts, ROUGHLY, e->times);
}

fmss_status excursions_prove(excursions *e)
{
    if (!e->solver.overran)
        TRY(balance_solve(&e->solver, FORWARD, e->starts, EXCURSION_TOLERANCE, e->times, NULL));
    e->solver.most_visits = 0;
    return FMSS_OK;
}

fmss_status excursions_find(excursions *e)
{
    for (size_t moves = 0;; moves++) {
        TRY(excursions_estimate(e, NULL));
        if (moves == MOST_MOVES) {
            e->solver.most_visits = 0;
            e->solver.overran = false;
        }
        TRY(excursions_prove(e));
        if (!e->solver.overran)
            return FMSS_OK;
        excursions_mend(e);
        move_roots(e, e->starts);
    }
}

/* Until it first enters the root; and how likely it is to be there at some time. */
static fmss_status approach(excursions *e, double *times, double *arrived)
{
    const generator *q = e->q;
    double *start = arena_copy(e->memory, q->initial, q->state_count, sizeof *start);
    if (start == NULL)
        return OUT_OF_MEMORY(e->error);
    *arrived = start[e->roots[0]];
    start[e->roots[0]] = 0;
    memset(times, 0, q->state_count * sizeof *times);
    TRY(balance_solve(&e->solver, FORWARD, start, EXCURSION_TOLERANCE, times, NULL));
    for (const cut_link *link = e->cuts.items; link < e->cuts.items + e->cuts.count; link++)
        *arrived += times[q->transitions[link->number].from] * link->rate;
    return FMSS_OK;
}

/* The excursions from the root go on until one ends in a killing. */
fmss_status sparse_sojourns(generator *q, arena *memory, double *times, fmss_error *error)
{
    uint32_t root = (uint32_t)generator_likeliest_start(q);
    excursions e = {q, 1, &root, NULL, memory, error, .times = NULL};
    double arrived = 0;
    fmss_status status = excursions_find(&e);
    if (status == FMSS_OK)
        status = approach(&e, times, &arrived);
    excursions_mend(&e);
    TRY(status);
    const double count = arrived / generator_loss(q, e.times);
    for (size_t s = 0; s < q->state_count; s++)
        times[s] += e.times[s] > 0 ? count * e.times[s] : 0;
    return FMSS_OK;
}
