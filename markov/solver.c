#include "markov/solver.h"

#include <stdlib.h>
#include <string.h>

#include "markov/exponential.h"
#include "markov/kolmogorov.h"
#include "markov/limit.h"
#include "markov/memo.h"
#include "markov/two_state.h"
#include "markov/uniformization.h"

/* Beyond this many states, looking an answer up is cheaper than computing it. */
enum {
    WORTH_REMEMBERING = 2
};

/* The memo's topics. Time number `when` alone is ONE_TIME + when. */
enum {
    ALL_TIMES,
    ALL_TIMES_WITH_GRADIENTS,
    ONE_TIME
};

struct chain_solver {
    fmss_integrator integrator;
    size_t time_count;
    const double *times;
    ode_solver *cvode;
    memo results;
    arena scratch; /* Reset by every call. */
};

typedef enum route {
    UNMOVED,
    LIMIT,
    TWO_STATE,
    UNIFORMIZATION,
    EXPONENTIAL
} route;

fmss_status chain_solver_new(fmss_integrator integrator, chain_solver **out, fmss_error *error)
{
    ode_solver *cvode = NULL;
    *out = NULL;
    TRY(ode_solver_new(&cvode, error));
    *out = malloc(sizeof **out);
    if (*out == NULL) {
        ode_solver_free(cvode);
        return OUT_OF_MEMORY(error);
    }
    **out = (chain_solver){.integrator = integrator, .cvode = cvode};
    return FMSS_OK;
}

void chain_solver_free(chain_solver *solver)
{
    if (solver == NULL)
        return;
    ode_solver_free(solver->cvode);
    memo_clear(&solver->results);
    arena_free(&solver->scratch);
    free(solver);
}

void chain_solver_set_times(chain_solver *solver, size_t count, const double *times)
{
    solver->time_count = count;
    solver->times = times;
    memo_clear(&solver->results);
}

/* ---- Directly, one time at a time ------------------------------------------------------------ */

static route choose_route(const generator *q, double time, bool for_slopes)
{
    if (q->transition_count == 0 || time == 0)
        return UNMOVED;
    if (time == FMSS_STEADY)
        return LIMIT;
    if (q->state_count == 2)
        return TWO_STATE;
    return uniformization_pays(q, time, for_slopes) ? UNIFORMIZATION : EXPONENTIAL;
}

static fmss_status direct_probabilities(const chain *source, const double *point, double time,
                                        arena *scratch, double *probabilities, fmss_error *error)
{
    generator q;
    TRY(generator_at(source, point, scratch, &q, error));
    switch (choose_route(&q, time, false)) {
    case UNMOVED:
        memcpy(probabilities, q.initial, q.state_count * sizeof *probabilities);
        break;
    case TWO_STATE:
        two_state_probabilities(&q, time, probabilities);
        break;
    case LIMIT:
        return limit_probabilities(&q, scratch, probabilities, error);
    case UNIFORMIZATION:
        return uniformization_probabilities(&q, time, scratch, probabilities, error);
    case EXPONENTIAL:
        return exponential_probabilities(&q, time, scratch, probabilities, error);
    }
    return FMSS_OK;
}

/* `slopes` come zeroed. */
static fmss_status direct_slopes(const generator *q, double time, const double *weights,
                                 arena *scratch, double *slopes, fmss_error *error)
{
    switch (choose_route(q, time, true)) {
    case UNMOVED:
        memcpy(slopes + q->transition_count, weights, q->state_count * sizeof *slopes);
        break;
    case TWO_STATE:
        two_state_slopes(q, time, weights, slopes);
        break;
    case LIMIT:
        return limit_slopes(q, weights, scratch, slopes, error);
    case UNIFORMIZATION:
        return uniformization_slopes(q, time, weights, scratch, slopes, error);
    case EXPONENTIAL:
        return exponential_slopes(q, time, weights, scratch, slopes, error);
    }
    return FMSS_OK;
}

static fmss_status direct_gradient(const chain *source, const double *point, double time,
                                   const double *weights, arena *scratch, double *gradient,
                                   fmss_error *error)
{
    generator q;
    double *slopes = NULL;
    TRY(generator_at(source, point, scratch, &q, error));
    ALLOCATE(slopes, source->law.output_count, scratch, error);
    TRY(direct_slopes(&q, time, weights, scratch, slopes, error));
    tape_gradient(&source->law, slopes, q.law_scratch, gradient);
    return FMSS_OK;
}

static fmss_status remembered_probabilities(chain_solver *solver, const chain *source,
                                            const double *point, size_t when, double *probabilities,
                                            fmss_error *error)
{
    const memo_key key = {source, point, ONE_TIME + when};
    const double *known = memo_find(&solver->results, key);
    if (known != NULL) {
        memcpy(probabilities, known, source->state_count * sizeof *probabilities);
        return FMSS_OK;
    }
    TRY(direct_probabilities(source, point, solver->times[when], &solver->scratch, probabilities,
                             error));
    memo_store(&solver->results, key, source->state_count, probabilities);
    return FMSS_OK;
}

/* ---- By CVODE, all times at once ------------------------------------------------------------- */

static bool is_integrated(const chain_solver *solver, const chain *source, size_t when)
{
    return solver->integrator == FMSS_INTEGRATOR_CVODE && source->transition_count > 0 &&
           solver->times[when] != FMSS_STEADY;
}

static fmss_status integrated_row(chain_solver *solver, memo_key key, size_t when,
                                  const double **row, fmss_error *error)
{
    const kolmogorov_request request = {key.source, key.point, solver->time_count, solver->times,
                                        key.topic == ALL_TIMES_WITH_GRADIENTS};
    const size_t row_size = kolmogorov_row_size(&request);
    const double *rows = memo_find(&solver->results, key);
    if (rows == NULL) {
        double *fresh = NULL;
        ALLOCATE(fresh, solver->time_count * row_size, &solver->scratch, error);
        TRY(kolmogorov_integrate(solver->cvode, &request, &solver->scratch, fresh, error));
        memo_store(&solver->results, key, solver->time_count * row_size, fresh);
        rows = fresh;
    }
    *row = rows + when * row_size;
    return FMSS_OK;
}

static fmss_status integrated_probabilities(chain_solver *solver, const chain *source,
                                            const double *point, size_t when, double *probabilities,
                                            fmss_error *error)
{
    const double *row = NULL;
    TRY(integrated_row(solver, (memo_key){source, point, ALL_TIMES}, when, &row, error));
    for (size_t s = 0; s < source->state_count; s++)
        probabilities[s] = row[s] > 0 ? row[s] : 0;
    return FMSS_OK;
}

static fmss_status integrated_gradient(chain_solver *solver, const chain *source,
                                       const double *point, size_t when, const double *weights,
                                       double *gradient, fmss_error *error)
{
    const double *row = NULL;
    TRY(integrated_row(solver, (memo_key){source, point, ALL_TIMES_WITH_GRADIENTS}, when, &row,
                       error));
    for (size_t i = 0; i < source->law.input_count; i++) {
        const double *sensitivity = row + (1 + i) * source->state_count;
        gradient[i] = 0;
        for (size_t s = 0; s < source->state_count; s++)
            gradient[i] += weights[s] * sensitivity[s];
    }
    return FMSS_OK;
}

/* ---- Either way ------------------------------------------------------------------------------ */

fmss_status chain_probabilities(chain_solver *solver, const chain *source, const double *point,
                                size_t when, double *probabilities, fmss_error *error)
{
    arena_reset(&solver->scratch);
    if (is_integrated(solver, source, when))
        return integrated_probabilities(solver, source, point, when, probabilities, error);
    if (source->state_count > WORTH_REMEMBERING && source->transition_count > 0)
        return remembered_probabilities(solver, source, point, when, probabilities, error);
    return direct_probabilities(source, point, solver->times[when], &solver->scratch, probabilities,
                                error);
}

fmss_status chain_gradient(chain_solver *solver, const chain *source, const double *point,
                           size_t when, const double *weights, double *gradient, fmss_error *error)
{
    arena_reset(&solver->scratch);
    if (is_integrated(solver, source, when))
        TRY(integrated_gradient(solver, source, point, when, weights, gradient, error));
    else
        TRY(direct_gradient(source, point, solver->times[when], weights, &solver->scratch, gradient,
                            error));

    /* As that of sqrt(x) at 0. A search can do nothing with such a slope. */
    for (size_t i = 0; i < source->law.input_count; i++)
        if (!isfinite(gradient[i]))
            gradient[i] = 0;
    return FMSS_OK;
}
