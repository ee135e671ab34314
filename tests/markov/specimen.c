#include "tests/markov/specimen.h"

#include <stdlib.h>

specimen *specimen_new(size_t state_count)
{
    specimen *s = calloc(1, sizeof *s);
    if (s == NULL)
        abort();
    s->process =
        (process){.name = "specimen", .state_count = state_count, .transitions = s->transitions};
    return s;
}

void specimen_add_rate(specimen *s, size_t from, size_t to, double rate)
{
    assert_true(s->process.transition_count + s->process.state_count < SPECIMEN_INPUTS);
    s->transitions[s->process.transition_count] = (transition){(uint32_t)from, (uint32_t)to};
    s->point[s->process.transition_count++] = rate;
}

void specimen_finish(specimen *s, size_t initial_state)
{
    const size_t count = s->process.transition_count + s->process.state_count;
    expression_pool pool = {.memory = &s->memory};
    expr roots[SPECIMEN_INPUTS];
    fmss_error error;
    for (size_t k = 0; k < count; k++)
        roots[k] = expression_unknown(&pool, k, (interval){0, 1e300});
    assert_ok(process_compile(&pool, roots, &s->memory, &s->process, &error), error);
    s->point[s->process.transition_count + initial_state] = 1;
}

void specimen_free(specimen *s)
{
    arena_free(&s->memory);
    free(s);
}

specimen *specimen_birth_death(size_t state_count, double birth, double death)
{
    specimen *s = specimen_new(state_count);
    for (size_t i = 0; i + 1 < state_count; i++) {
        specimen_add_rate(s, i, i + 1, birth);
        specimen_add_rate(s, i + 1, i, death);
    }
    specimen_finish(s, 0);
    return s;
}

specimen *specimen_random(uint64_t *seed, size_t state_count, double slowest, double fastest)
{
    specimen *s = specimen_new(state_count);
    for (size_t from = 0; from < state_count; from++)
        for (size_t to = 0; to < state_count; to++) {
            if (from == to || random_below(seed, state_count) >= 2)
                continue;
            const double rate = exp(random_between(seed, log(slowest), log(fastest)));
            specimen_add_rate(s, from, to, random_below(seed, 8) == 0 ? 0 : rate);
        }
    specimen_finish(s, random_below(seed, state_count));
    double *initial = s->point + s->process.transition_count;
    initial[random_below(seed, state_count)] += 0.25;
    return s;
}

static process_solver *solver_at(fmss_integrator integrator, const double *time)
{
    process_solver *solver = NULL;
    fmss_error error;
    assert_ok(process_solver_new(integrator, &solver, &error), error);
    process_solver_set_times(solver, 1, time);
    return solver;
}

numbers specimen_probabilities(const specimen *s, fmss_integrator integrator, double time)
{
    process_solver *solver = solver_at(integrator, &time);
    numbers probabilities = {{0}};
    fmss_error error;
    assert_ok(process_probabilities(solver, &s->process, s->point, 0, probabilities.at, &error),
              error);
    process_solver_free(solver);
    return probabilities;
}

numbers specimen_gradient(const specimen *s, fmss_integrator integrator, double time,
                          const double *weights)
{
    process_solver *solver = solver_at(integrator, &time);
    numbers gradient = {{0}};
    fmss_error error;
    assert_ok(process_gradient(solver, &s->process, s->point, 0, weights, gradient.at, &error),
              error);
    process_solver_free(solver);
    return gradient;
}
