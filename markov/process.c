#include "markov/process.h"

#include <stdlib.h>
#include <string.h>

#include "markov/direct.h"
#include "markov/memo.h"
#include "markov/trajectory.h"

/* Beyond this many states, looking an answer up is cheaper than computing it. */
enum {
    WORTH_REMEMBERING = 2
};

/* A smaller probability is integrated again, for its relative digits. */
static const double SMALL = 1e-6;

/* As a share of the sum. Just after a renewal such slopes are all that is left, and a search would
 * chase them. */
static const double SLOPE_NOISE = 1e-12;

/* The memo's topics. All times together are a sum of the first two, or of neither. Time number
 * `when` alone is ONE_TIME + when. */
enum {
    WITH_GRADIENTS = 1,
    FINELY = 2,
    ONE_TIME = 4
};

struct process_solver {
    fmss_integrator integrator;
    size_t time_count;
    const double *times;
    bool keeps_small;
    monitor *watch;
    ode_solver *cvode;
    memo results;
    arena scratch; /* Reset by every call. */
};

fmss_status process_solver_new(fmss_integrator integrator, process_solver **out, fmss_error *error)
{
    ode_solver *cvode = NULL;
    *out = NULL;
    TRY(ode_solver_new(&cvode, error));
    *out = malloc(sizeof **out);
    if (*out == NULL) {
        ode_solver_free(cvode);
        return OUT_OF_MEMORY(error);
    }
    **out = (process_solver){.integrator = integrator, .cvode = cvode};
    return FMSS_OK;
}

void process_solver_free(process_solver *solver)
{
    if (solver == NULL)
        return;
    ode_solver_free(solver->cvode);
    memo_clear(&solver->results);
    arena_free(&solver->scratch);
    free(solver);
}

void process_solver_watch(process_solver *solver, monitor *watch)
{
    solver->watch = watch;
}

void process_solver_set_times(process_solver *solver, size_t count, const double *times)
{
    solver->time_count = count;
    solver->times = times;
    solver->keeps_small = true;
    memo_clear(&solver->results);
}

void process_solver_neglect_small(process_solver *solver)
{
    solver->keeps_small = false;
}

/* ---- Directly, one time at a time ------------------------------------------------------------ */

static fmss_status plain_probabilities(process_solver *solver, const process *source,
                                       const double *point, size_t when, double *probabilities,
                                       fmss_error *error)
{
    generator q;
    TRY(generator_at(source, point, &solver->scratch, &q, error));
    q.watch = solver->watch;
    return direct_probabilities(&q, solver->times[when], &solver->scratch, probabilities, error);
}

static fmss_status plain_gradient(process_solver *solver, const process *source,
                                  const double *point, size_t when, const double *weights,
                                  double *gradient, fmss_error *error)
{
    generator q;
    double *slopes = NULL;
    TRY(generator_at(source, point, &solver->scratch, &q, error));
    q.watch = solver->watch;
    ALLOCATE(slopes, source->law.output_count, &solver->scratch, error);
    TRY(direct_slopes(&q, solver->times[when], weights, &solver->scratch, slopes, error));
    tape_gradient(&source->law, slopes, q.law_scratch, gradient);
    return FMSS_OK;
}

static fmss_status remembered_probabilities(process_solver *solver, const process *source,
                                            const double *point, size_t when, double *probabilities,
                                            fmss_error *error)
{
    const memo_key key = {source, point, ONE_TIME + when};
    const double *known = memo_find(&solver->results, key);
    if (known != NULL) {
        memcpy(probabilities, known, source->state_count * sizeof *probabilities);
        return FMSS_OK;
    }
    TRY(plain_probabilities(solver, source, point, when, probabilities, error));
    memo_store(&solver->results, key, source->state_count, probabilities);
    return FMSS_OK;
}

/* ---- Along its trajectory, all times at once ------------------------------------------------- */

static bool is_followed(const process_solver *solver, const process *source, size_t when)
{
    return process_is_timed(source) ||
           (solver->integrator == FMSS_INTEGRATOR_CVODE && source->transition_count > 0 &&
            solver->times[when] != FMSS_STEADY);
}

static fmss_status remembered_row(process_solver *solver, memo_key key, size_t when,
                                  const double **row, fmss_error *error)
{
    const kolmogorov_request request = {.source = key.source,
                                        .point = key.point,
                                        .watch = solver->watch,
                                        .integrator = solver->integrator,
                                        .with_gradients = key.topic & WITH_GRADIENTS,
                                        .finely = key.topic & FINELY};
    const size_t row_size = kolmogorov_row_size(&request);
    const double *rows = memo_find(&solver->results, key);
    if (rows == NULL) {
        double *fresh = NULL;
        ALLOCATE(fresh, solver->time_count * row_size, &solver->scratch, error);
        TRY(trajectory_follow(solver->cvode, &request, solver->time_count, solver->times,
                              &solver->scratch, fresh, error));
        memo_store(&solver->results, key, solver->time_count * row_size, fresh);
        rows = fresh;
    }
    *row = rows + when * row_size;
    return FMSS_OK;
}

static bool has_small(size_t count, const double *probabilities)
{
    for (size_t s = 0; s < count; s++)
        if (probabilities[s] != 0 && probabilities[s] < SMALL)
            return true;
    return false;
}

static fmss_status followed_row(process_solver *solver, memo_key key, size_t when,
                                const double **row, fmss_error *error)
{
    if (solver->times[when] == FMSS_STEADY)
        return REFUSE(error, NOWHERE,
                      "\"%s\" ages or is maintained, so it has no steady state; give --time",
                      key.source->name);
    TRY(remembered_row(solver, key, when, row, error));
    if (!key.source->ages || !solver->keeps_small || !has_small(key.source->state_count, *row))
        return FMSS_OK;
    key.topic |= FINELY;
    return remembered_row(solver, key, when, row, error);
}

static fmss_status followed_probabilities(process_solver *solver, const process *source,
                                          const double *point, size_t when, double *probabilities,
                                          fmss_error *error)
{
    const double *row = NULL;
    TRY(followed_row(solver, (memo_key){source, point, 0}, when, &row, error));
    for (size_t s = 0; s < source->state_count; s++)
        probabilities[s] = row[s] > 0 ? row[s] : 0;
    return FMSS_OK;
}

static fmss_status followed_gradient(process_solver *solver, const process *source,
                                     const double *point, size_t when, const double *weights,
                                     double *gradient, fmss_error *error)
{
    const double *row = NULL;
    TRY(followed_row(solver, (memo_key){source, point, WITH_GRADIENTS}, when, &row, error));
    double size = 0;
    for (size_t s = 0; s < source->state_count; s++)
        size += fabs(weights[s] * row[s]);
    for (size_t i = 0; i < source->law.input_count; i++) {
        const double *sensitivity = row + (1 + i) * source->state_count;
        gradient[i] = 0;
        for (size_t s = 0; s < source->state_count; s++)
            gradient[i] += weights[s] * sensitivity[s];
        if (point[i] != 0 && fabs(gradient[i] * point[i]) < SLOPE_NOISE * size)
            gradient[i] = 0;
    }
    return FMSS_OK;
}

/* ---- Either way ------------------------------------------------------------------------------ */

fmss_status process_probabilities(process_solver *solver, const process *source,
                                  const double *point, size_t when, double *probabilities,
                                  fmss_error *error)
{
    arena_reset(&solver->scratch);
    if (is_followed(solver, source, when))
        return followed_probabilities(solver, source, point, when, probabilities, error);
    if (source->state_count > WORTH_REMEMBERING && source->transition_count > 0)
        return remembered_probabilities(solver, source, point, when, probabilities, error);
    return plain_probabilities(solver, source, point, when, probabilities, error);
}

fmss_status process_gradient(process_solver *solver, const process *source, const double *point,
                             size_t when, const double *weights, double *gradient,
                             fmss_error *error)
{
    arena_reset(&solver->scratch);
    if (is_followed(solver, source, when))
        TRY(followed_gradient(solver, source, point, when, weights, gradient, error));
    else
        TRY(plain_gradient(solver, source, point, when, weights, gradient, error));

    /* As that of sqrt(x) at 0. A search can do nothing with such a slope. */
    for (size_t i = 0; i < source->law.input_count; i++)
        if (!isfinite(gradient[i]))
            gradient[i] = 0;
    return FMSS_OK;
}
