#include "markov/process.h"

#include <stdlib.h>
#include <string.h>

#include "markov/kind.h"

bool process_is_chain(const process *source)
{
    return source->kind->expect == NULL;
}

/* Fitted to the times of searches over chains of 3 to 400 states. */
double process_work(const process *source)
{
    const double size = (double)(source->state_count + source->transition_count);
    if (!process_is_chain(source))
        return source->kind->work(source);
    if (process_is_timed(source))
        return 100 * size * size;
    return source->state_count > 3 && source->transition_count > 0 ? 25 * size : 100;
}

fmss_status process_solver_new(fmss_integrator integrator, process_solver **out, fmss_error *error)
{
    *out = malloc(sizeof **out);
    if (*out == NULL)
        return OUT_OF_MEMORY(error);
    **out = (process_solver){.integrator = integrator};
    return FMSS_OK;
}

void process_solver_free(process_solver *solver)
{
    if (solver == NULL)
        return;
    ode_solver_close(&solver->cvode);
    memo_clear(&solver->results);
    memo_clear(&solver->lasting);
    memo_clear(&solver->costly);
    arena_free(&solver->outer);
    arena_free(&solver->scratch);
    free(solver);
}

void process_solvers_swap_memos(process_solver *a, process_solver *b)
{
    const memo lasting = a->lasting;
    const memo costly = a->costly;
    a->lasting = b->lasting;
    a->costly = b->costly;
    b->lasting = lasting;
    b->costly = costly;
}

void process_solver_watch(process_solver *solver, monitor *watch, size_t threads)
{
    solver->watch = watch;
    solver->threads = threads;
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

void process_solver_neglect(process_solver *solver, double negligible)
{
    solver->negligible = negligible;
    solver->has_neglected = false;
}

bool process_solver_has_neglected(const process_solver *solver)
{
    return solver->has_neglected;
}

/* The times of a solver, while a process that is at its limit is asked. */
typedef struct time_swap {
    size_t count;
    const double *times;
} time_swap;

static time_swap begin_call(process_solver *solver, const process *source, size_t *when)
{
    static const double limit = FMSS_STEADY;
    const time_swap usual = {solver->time_count, solver->times};
    arena_reset(&solver->scratch);
    if (process_is_at_limit(source)) {
        solver->time_count = 1;
        solver->times = &limit;
        *when = 0;
    }
    return usual;
}

static fmss_status end_call(process_solver *solver, time_swap usual, fmss_status status)
{
    solver->time_count = usual.count;
    solver->times = usual.times;
    return status;
}

fmss_status process_probabilities(process_solver *solver, const process *source,
                                  const double *point, size_t when, double *probabilities,
                                  fmss_error *error)
{
    const time_swap usual = begin_call(solver, source, &when);
    if (source->clocks != NULL && process_is_chain(source) && solver->times[when] != FMSS_STEADY)
        return FAIL(error, FMSS_SOLVER_FAILED, "\"%s\" was set up for the steady state alone",
                    source->name);
    return end_call(solver, usual,
                    source->kind->probabilities(solver, source, point, when, probabilities, error));
}

fmss_status process_gradient(process_solver *solver, const process *source, const double *point,
                             size_t when, const double *weights, double *gradient,
                             fmss_error *error)
{
    const time_swap usual = begin_call(solver, source, &when);
    TRY(end_call(solver, usual,
                 source->kind->gradient(solver, source, point, when, weights, gradient, error)));

    /* As that of sqrt(x) at 0. A search can do nothing with such a slope. */
    for (size_t i = 0; i < source->law.input_count; i++)
        if (!isfinite(gradient[i]))
            gradient[i] = 0;
    return FMSS_OK;
}

void process_enclose(process_box at, interval *probabilities)
{
    at.source->kind->enclose(at, probabilities);
}

interval process_enclose_slope(process_box at, const interval *probabilities,
                               const interval *weights, size_t output)
{
    return at.source->kind->enclose_slope(at, probabilities, weights, output);
}

fmss_status process_prove(const process *source, const interval *box, const double *ranks,
                          arena *memory, process_proof *out, fmss_error *error)
{
    return source->kind->prove(source, box, ranks, memory, out, error);
}

fmss_status process_prove_for_all(const process *source, const fuzzy_number *numbers,
                                  const double *ranks, arena *memory, process_proof *out,
                                  fmss_error *error)
{
    interval *supports = NULL;
    ALLOCATE(supports, source->law.input_count, memory, error);
    for (size_t i = 0; i < source->law.input_count; i++)
        supports[i] = numbers[source->law.unknowns[i]].support;
    return process_prove(source, supports, ranks, memory, out, error);
}

static bool same_bytes(const void *a, const void *b, size_t count, size_t size)
{
    return count == 0 || memcmp(a, b, count * size) == 0;
}

static bool same_law(const tape *a, const tape *b)
{
    if (a->input_count != b->input_count || a->step_count != b->step_count ||
        a->output_count != b->output_count ||
        !same_bytes(a->unknowns, b->unknowns, a->input_count, sizeof *a->unknowns) ||
        !same_bytes(a->outputs, b->outputs, a->output_count, sizeof *a->outputs))
        return false;
    for (size_t at = a->input_count; at < a->step_count; at++) {
        const tape_step x = a->steps[at];
        const tape_step y = b->steps[at];
        if (x.f.op != y.f.op || x.f.k != y.f.k || x.f.count != y.f.count || x.f.net != y.f.net ||
            x.constant != y.constant ||
            !same_bytes(x.arguments, y.arguments, x.f.count, sizeof *x.arguments))
            return false;
    }
    return true;
}

/* The detail of a process that has clocks follows from their arguments. */
static bool same_detail(const process *a, const process *b)
{
    if (a->clocks == NULL || b->clocks == NULL)
        return a->clocks == b->clocks && a->detail == b->detail;
    for (size_t k = 0; k < a->transition_count; k++)
        if (a->clocks[k].drawn != b->clocks[k].drawn || a->clocks[k].kind != b->clocks[k].kind)
            return false;
    return same_law(&a->clock_arguments, &b->clock_arguments);
}

bool processes_are_equal(const process *a, const process *b)
{
    return a->kind == b->kind && a->state_count == b->state_count &&
           a->transition_count == b->transition_count && same_detail(a, b) &&
           same_bytes(a->transitions, b->transitions, a->transition_count,
                      sizeof *a->transitions) &&
           same_law(&a->clocked_law, &b->clocked_law) &&
           calendars_are_equal(&a->calendar, &b->calendar);
}
