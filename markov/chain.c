#include "markov/chain.h"

#include <string.h>

#include "markov/constant.h"
#include "markov/enclosure.h"
#include "markov/kind.h"
#include "markov/monotone.h"
#include "markov/trajectory.h"

/* Beyond this many states, looking an answer up is cheaper than computing it. */
enum {
    WORTH_REMEMBERING = 3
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

static memo_key key_of(const process *source, const double *point, size_t topic)
{
    return (memo_key){source, point, source->law.input_count, topic};
}

/* ---- Timed chains: along the trajectory, all times at once ----------------------------------- */

static fmss_status remembered_row(process_solver *solver, memo_key key, size_t when,
                                  const double **row, fmss_error *error)
{
    const kolmogorov_request request = {.solver = solver,
                                        .source = key.owner,
                                        .point = key.point,
                                        .with_gradients = key.topic & WITH_GRADIENTS,
                                        .finely = key.topic & FINELY};
    const size_t row_size = kolmogorov_row_size(&request);
    const double *rows = memo_find(&solver->results, key);
    if (rows == NULL) {
        double *fresh = NULL;
        ALLOCATE(fresh, solver->time_count * row_size, &solver->scratch, error);
        TRY(trajectory_follow(&request, fresh, error));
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

static fmss_status timed_row(process_solver *solver, memo_key key, size_t when, const double **row,
                             fmss_error *error)
{
    const process *source = key.owner;
    if (solver->times[when] == FMSS_STEADY)
        return REFUSE(error, NOWHERE,
                      "\"%s\" ages or is maintained, so it has no steady state; give --time",
                      source->name);
    TRY(remembered_row(solver, key, when, row, error));
    if (!source->ages || !solver->keeps_small || !has_small(source->state_count, *row))
        return FMSS_OK;
    key.topic |= FINELY;
    return remembered_row(solver, key, when, row, error);
}

static fmss_status timed_probabilities(process_solver *solver, const process *source,
                                       const double *point, size_t when, double *probabilities,
                                       fmss_error *error)
{
    const double *row = NULL;
    TRY(timed_row(solver, key_of(source, point, 0), when, &row, error));
    for (size_t s = 0; s < source->state_count; s++)
        probabilities[s] = row[s] > 0 ? row[s] : 0;
    return FMSS_OK;
}

static fmss_status timed_gradient(process_solver *solver, const process *source,
                                  const double *point, size_t when, const double *weights,
                                  double *gradient, fmss_error *error)
{
    const double *row = NULL;
    TRY(timed_row(solver, key_of(source, point, WITH_GRADIENTS), when, &row, error));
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

static const process_kind TIMED_CHAIN = {timed_probabilities, timed_gradient, chain_enclose,
                                         chain_enclose_slope, chain_prove,    .expect = NULL};

/* ---- Constant chains: one time at a time ----------------------------------------------------- */

static bool wants_cvode(const process_solver *solver, const process *source, size_t when)
{
    return solver->integrator == FMSS_INTEGRATOR_CVODE && source->transition_count > 0 &&
           solver->times[when] != FMSS_STEADY;
}

static fmss_status untimed_probabilities(process_solver *solver, const process *source,
                                         const double *point, size_t when, double *probabilities,
                                         fmss_error *error)
{
    if (wants_cvode(solver, source, when))
        return timed_probabilities(solver, source, point, when, probabilities, error);
    const bool remembers = source->state_count > WORTH_REMEMBERING && source->transition_count > 0;
    const memo_key key = key_of(source, point, ONE_TIME + when);
    const double *known = remembers ? memo_find(&solver->results, key) : NULL;
    if (known != NULL) {
        memcpy(probabilities, known, source->state_count * sizeof *probabilities);
        return FMSS_OK;
    }
    generator q;
    TRY(generator_at(source, point, &solver->scratch, &q, error));
    q.watch = solver->watch;
    TRY(constant_probabilities(&q, solver->times[when], &solver->scratch, probabilities, error));
    if (remembers)
        memo_store(&solver->results, key, source->state_count, probabilities);
    return FMSS_OK;
}

static fmss_status untimed_gradient(process_solver *solver, const process *source,
                                    const double *point, size_t when, const double *weights,
                                    double *gradient, fmss_error *error)
{
    if (wants_cvode(solver, source, when))
        return timed_gradient(solver, source, point, when, weights, gradient, error);
    generator q;
    double *slopes = NULL;
    TRY(generator_at(source, point, &solver->scratch, &q, error));
    q.watch = solver->watch;
    ALLOCATE(slopes, source->law.output_count, &solver->scratch, error);
    TRY(constant_slopes(&q, solver->times[when], weights, &solver->scratch, slopes, error));
    tape_gradient(&source->law, slopes, q.law_scratch, gradient);
    return FMSS_OK;
}

static const process_kind CONSTANT_CHAIN = {untimed_probabilities, untimed_gradient,
                                            chain_enclose,         chain_enclose_slope,
                                            chain_prove,           .expect = NULL};

/* ---- Either kind ----------------------------------------------------------------------------- */

fmss_status process_compile(const expression_pool *pool, const expr *outputs, arena *memory,
                            process *chain, fmss_error *error)
{
    const size_t count = chain->transition_count + chain->state_count + chain->calendar.share_count;
    TRY(tape_compile(pool, count, outputs, memory, &chain->law, error));
    return process_from_law(memory, chain, error);
}

fmss_status process_from_law(arena *memory, process *chain, fmss_error *error)
{
    tape *law = &chain->law;
    chain->clocked_law = *law;
    while (law->input_count > 0 && law->unknowns[law->input_count - 1] >= CLOCK_TIME)
        law->input_count--;
    chain->ages = law->input_count < chain->clocked_law.input_count;
    chain->kind = process_is_timed(chain) ? &TIMED_CHAIN : &CONSTANT_CHAIN;
    if (!chain->ages)
        return FMSS_OK;

    tape_step *steps = arena_copy(memory, law->steps, law->step_count, sizeof *steps);
    if (steps == NULL)
        return OUT_OF_MEMORY(error);
    for (size_t at = law->input_count; at < chain->clocked_law.input_count; at++)
        steps[at] = (tape_step){.f.op = OP_CONSTANT, .constant = 1};
    law->steps = steps;
    return FMSS_OK;
}
