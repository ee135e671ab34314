#include "markov/joint/resolvent.h"

#include <math.h>
#include <string.h>

#include "markov/joint/multilevel.h"

enum {
    MOST_ROUNDS = 20000,
    LARGEST_BAND = 1 << 24,

    /* What an iteration costs, in the steps of an elimination: from a near guess, and from none. */
    WARM_WORK_AN_EDGE = 100,
    COLD_WORK_AN_EDGE = 3000
};
static const double NEGLIGIBLE = 1e-230;

fmss_status resolvent_prepare(resolvent *r, const leaky_chain *q, double shift, size_t solve_count)
{
    const double width = (double)band_width(q);
    const double size = (double)q->state_count * width;
    const double work_an_edge =
        shift > 0 ? WARM_WORK_AN_EDGE * (double)solve_count : COLD_WORK_AN_EDGE;
    r->q = q;
    r->shift = shift;
    r->factors = (band_factors){0};
    arena_reset(&r->memory);
    if (2 * size <= LARGEST_BAND && size * width <= work_an_edge * (double)leaky_edge_count(q))
        return band_factor(q, shift, r->watch, &r->memory, &r->factors, r->error);
    ALLOCATE(r->before, q->state_count, &r->memory, r->error);
    return FMSS_OK;
}

/* Both the time and the leak must have settled, however small the states are that leak. */
static bool has_settled(const resolvent *r, const double *x, double tolerance)
{
    for (size_t i = 0; i < r->q->state_count; i++)
        r->before[i] = fabs(r->before[i] - x[i]);
    return !(leaky_mass(r->q, r->before) > tolerance * leaky_mass(r->q, x) + NEGLIGIBLE ||
             leaky_loss(r->q, r->before) > tolerance * leaky_loss(r->q, x) + NEGLIGIBLE);
}

fmss_status resolvent_apply(resolvent *r, const double *start, double tolerance, double *x)
{
    if (r->factors.pivots != NULL) {
        memcpy(x, start, r->q->state_count * sizeof *x);
        band_solve(&r->factors, x);
        return FMSS_OK;
    }
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        TRY(monitor_poll(r->watch, r->error));
        memcpy(r->before, x, r->q->state_count * sizeof *x);
        arena_reset(&r->scratch);
        TRY(multilevel_improve(r->q, r->shift, start, &r->scratch, x, r->error));
        if (has_settled(r, x, tolerance))
            return FMSS_OK;
    }
    return FAIL(r->error, FMSS_SOLVER_FAILED,
                "the equations of a joint chain of %zu states do not settle", r->q->state_count);
}

void resolvent_close(resolvent *r)
{
    arena_free(&r->memory);
    arena_free(&r->scratch);
}
