#include "markov/resolvent.h"

#include <string.h>

#include "markov/multilevel.h"

enum {
    MOST_ROUNDS = 20000,
    MOST_LINKS = 1 << 23,

    /* What an iteration costs for each transition, in the products of an elimination: from a near
     * guess, and from none. */
    WARM_WORK = 50,
    COLD_WORK = 1000
};
static const double NEGLIGIBLE = 1e-230;

fmss_status resolvent_prepare(resolvent *r, double shift, size_t solve_count, fmss_error *error)
{
    const double iteration = shift > 0 ? WARM_WORK * (double)solve_count : COLD_WORK;
    if (r->factors.q == NULL)
        TRY(elimination_open(r->q, r->memory, &r->factors, error));
    r->shift = shift;
    r->iterates = r->factors.size > MOST_LINKS ||
                  r->factors.work > iteration * (double)r->q->transition_count;
    return r->iterates ? FMSS_OK : elimination_factor(&r->factors, shift, error);
}

/* Both the time and the loss must have settled, however small the states are that are killed. */
static bool has_settled(const generator *q, const double *x, double tolerance, double *before)
{
    for (size_t i = 0; i < q->state_count; i++)
        before[i] = fabs(before[i] - x[i]);
    return !(generator_mass(q, before) > tolerance * generator_mass(q, x) + NEGLIGIBLE ||
             generator_loss(q, before) > tolerance * generator_loss(q, x) + NEGLIGIBLE);
}

fmss_status resolvent_apply(const resolvent *r, const double *start, double tolerance, double *x,
                            fmss_error *error)
{
    if (!r->iterates) {
        elimination_sojourns(&r->factors, memcpy(x, start, r->q->state_count * sizeof *x));
        return FMSS_OK;
    }
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        TRY(monitor_poll(r->q->watch, error));
        arena_reset(r->scratch);
        double *before = arena_copy(r->scratch, x, r->q->state_count, sizeof *x);
        if (before == NULL)
            return OUT_OF_MEMORY(error);
        TRY(multilevel_improve(&(multilevel_stage){r->q, r->shift, start, x}, r->scratch, error));
        if (has_settled(r->q, x, tolerance, before))
            return FMSS_OK;
    }
    return FAIL(error, FMSS_SOLVER_FAILED,
                "the equations of a joint chain of %zu states do not settle", r->q->state_count);
}
