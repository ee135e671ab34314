#include "markov/joint_solve.h"

#include <string.h>

#include "markov/space_rates.h"
#include "markov/sparse/jumper.h"
#include "markov/sparse/long_run.h"
#include "markov/sparse/transient.h"

/* Only a search neglects anything, and its gradients can do with five digits. */
static const double ROUGHER = 1e4;

static fmss_status read_space(process_solver *solver, const joint_space *space, const double *point,
                              generator *q, fmss_error *error)
{
    const process *carrier = space->groups.items->chain;
    generator law;
    TRY(generator_at(carrier, point, &solver->scratch, &law, error));
    TRY(space_generator(space, &solver->scratch, q, error));
    q->law_scratch = law.law_scratch;
    q->watch = solver->watch;
    q->threads = solver->threads;
    space_set_rates(space, law.rates, q);
    memcpy(q->initial, law.initial, space->slot_count * sizeof *q->initial);
    if (isinf(q->fastest))
        return REFUSE(error, NOWHERE,
                      "the rates of %s are too large to add; use a shorter unit of time",
                      carrier->name);
    return FMSS_OK;
}

static transient_request request_for(const process_solver *solver, const explored_chain *chain,
                                     generator *q)
{
    return (transient_request){q,
                               solver->negligible,
                               solver->time_count,
                               solver->times,
                               chain->class_count,
                               chain->classes,
                               0};
}

static fmss_status find_limit(process_solver *solver, const explored_chain *chain, generator *q,
                              double **row, fmss_error *error)
{
    double *states = arena_take(&solver->scratch, q->state_count, sizeof *states);
    ALLOCATE(*row, chain->class_count, &solver->scratch, error);
    if (states == NULL)
        return OUT_OF_MEMORY(error);
    TRY(long_run_probabilities(q, solver->negligible, &solver->scratch, states, error));
    for (size_t s = 0; s < q->state_count; s++)
        (*row)[chain->classes[s]] += states[s];
    return FMSS_OK;
}

static fmss_status follow(process_solver *solver, const explored_chain *chain, generator *q,
                          double before, transient_result *found, fmss_error *error)
{
    transient_request request = request_for(solver, chain, q);
    double *times = NULL;
    ALLOCATE(times, solver->time_count, &solver->scratch, error);
    for (size_t i = 0; i < solver->time_count; i++)
        times[i] = solver->times[i] < before ? solver->times[i] : FMSS_STEADY;
    request.times = times;
    return transient_follow(&request, &solver->scratch, found, error);
}

static bool may_neglect(const process_solver *solver, const joint_space *space, size_t when)
{
    return solver->negligible > 0 &&
           (solver->times[when] != FMSS_STEADY || space->state_count >= FEWEST_TO_PRUNE);
}

static size_t input_count(const explored_chain *chain)
{
    return chain->space.groups.items->chain->law.input_count;
}

/* The probabilities of all finite times are one result, and all else is one for each time. */
static size_t topic_of(const process_solver *solver, const explored_chain *chain, size_t when,
                       bool is_gradient)
{
    const size_t depth =
        may_neglect(solver, &chain->space, when) ? (size_t)(1 - ilogb(solver->negligible)) : 0;
    const size_t what = is_gradient ? 2 + when : solver->times[when] == FMSS_STEADY;
    return depth * (2 + solver->time_count) + what;
}

fmss_status joint_probabilities(process_solver *solver, const explored_chain *chain,
                                const double *point, size_t when, double before,
                                double *probabilities, fmss_error *error)
{
    const bool steady = solver->times[when] == FMSS_STEADY;
    const memo_key key = {chain, point, input_count(chain), topic_of(solver, chain, when, false)};
    const double *rows = memo_find(&solver->results, key);
    solver->has_neglected = solver->has_neglected || may_neglect(solver, &chain->space, when);
    if (rows == NULL) {
        transient_result found;
        generator q;
        TRY(read_space(solver, &chain->space, point, &q, error));
        TRY(steady ? find_limit(solver, chain, &q, &found.rows, error)
                   : follow(solver, chain, &q, before, &found, error));
        memo_store(&solver->results, key, (steady ? 1 : solver->time_count) * chain->class_count,
                   rows = found.rows);
    }
    memcpy(probabilities, rows + (steady ? 0 : when) * chain->class_count,
           chain->class_count * sizeof *rows);
    return FMSS_OK;
}

/* A core lacks what a rate of 0 leads to, and so that rate's slope. */
static bool has_zero(size_t count, const double *numbers)
{
    for (size_t k = 0; k < count; k++)
        if (numbers[k] == 0)
            return true;
    return false;
}

static fmss_status find_slopes(transient_request request, const double *weights, arena *scratch,
                               double *slopes, fmss_error *error)
{
    transient_result found = {.at_limit = *request.times == FMSS_STEADY};
    double *own = NULL;
    if (!found.at_limit)
        TRY(transient_follow(&request, scratch, &found, error));
    if (found.at_limit)
        return long_run_slopes(request.q, request.negligible, weights, scratch, slopes, error);

    const generator *q = &found.core.q;
    ALLOCATE(own, q->transition_count + 2 * q->state_count, scratch, error);
    double *own_weights = own + q->transition_count + q->state_count;
    for (size_t i = 0; i < q->state_count; i++)
        own_weights[i] = weights[core_state(&found.core, i)];
    TRY(jumps_slopes(q, *request.times, request.negligible, own_weights, scratch, own, error));
    core_add_slopes(&found.core, own, slopes);
    return FMSS_OK;
}

static fmss_status find_gradient(process_solver *solver, const explored_chain *chain,
                                 const double *point, size_t when, const double *weights,
                                 double *gradient, fmss_error *error)
{
    const joint_space *space = &chain->space;
    const tape *law = &space->groups.items->chain->law;
    double *slopes = NULL;
    double *by_output = NULL;
    double *worths = NULL;
    generator q;
    TRY(read_space(solver, space, point, &q, error));
    ALLOCATE(slopes, q.transition_count + q.state_count, &solver->scratch, error);
    ALLOCATE(by_output, law->output_count, &solver->scratch, error);
    ALLOCATE(worths, q.state_count, &solver->scratch, error);
    for (size_t s = 0; s < q.state_count; s++)
        worths[s] = weights[chain->classes[s]];
    transient_request request = request_for(solver, chain, &q);
    request.time_count = 1;
    request.times += when;
    if (has_zero(q.transition_count, q.rates) || has_zero(space->slot_count, q.initial))
        request.negligible = 0;
    request.negligible *= ROUGHER;
    TRY(find_slopes(request, worths, &solver->scratch, slopes, error));
    for (size_t k = 0; k < q.transition_count; k++)
        by_output[space->moves[k].move] += space->moves[k].units * slopes[k];
    memcpy(by_output + space->move_count, slopes + q.transition_count,
           space->slot_count * sizeof *slopes);
    tape_gradient(law, by_output, q.law_scratch, gradient);
    return FMSS_OK;
}

/* Both ends of a bound start from the same point, with the same weights. */
fmss_status joint_gradient(process_solver *solver, const explored_chain *chain, const double *point,
                           size_t when, const double *weights, double *gradient, fmss_error *error)
{
    const size_t count = input_count(chain);
    double *both = NULL;
    if (count == 0)
        return FMSS_OK;
    ALLOCATE(both, count + chain->class_count, &solver->scratch, error);
    memcpy(both, point, count * sizeof *both);
    memcpy(both + count, weights, chain->class_count * sizeof *both);
    const memo_key key = {chain, both, count + chain->class_count,
                          topic_of(solver, chain, when, true)};
    const double *known = memo_find(&solver->results, key);
    if (known != NULL) {
        memcpy(gradient, known, count * sizeof *gradient);
        return FMSS_OK;
    }
    TRY(find_gradient(solver, chain, point, when, weights, gradient, error));
    memo_store(&solver->results, key, count, gradient);
    return FMSS_OK;
}
