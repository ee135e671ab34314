#include "markov/renewal/process.h"

#include <string.h>

#include "markov/limit.h"
#include "markov/unproved.h"

bool renewal_has_race(const process *source)
{
    for (size_t k = 0; source->clocks != NULL && k < source->transition_count; k++)
        for (size_t other = 0; source->clocks[k].drawn && other < source->transition_count; other++)
            if (other != k && source->transitions[other].from == source->transitions[k].from)
                return true;
    return false;
}

static fmss_status limit_chain(process_solver *solver, const process *source, const double *point,
                               size_t when, generator *q, fmss_error *error)
{
    if (solver->times[when] != FMSS_STEADY || process_is_timed(source) || renewal_has_race(source))
        return REFUSE_AS(error, MESSAGE_NEEDS_SIMULATION, NOWHERE,
                         "\"%s\" has times that are drawn", source->name);
    return generator_at(source, point, &solver->scratch, q, error);
}

static fmss_status probabilities(process_solver *solver, const process *source, const double *point,
                                 size_t when, double *out, fmss_error *error)
{
    generator q;
    TRY(limit_chain(solver, source, point, when, &q, error));
    return limit_probabilities(&q, &solver->scratch, out, error);
}

static fmss_status gradient(process_solver *solver, const process *source, const double *point,
                            size_t when, const double *weights, double *out, fmss_error *error)
{
    generator q;
    double *slopes = NULL;
    TRY(limit_chain(solver, source, point, when, &q, error));
    ALLOCATE(slopes, source->law.output_count, &solver->scratch, error);
    TRY(limit_slopes(&q, weights, &solver->scratch, slopes, error));
    tape_gradient(&source->law, slopes, q.law_scratch, out);
    return FMSS_OK;
}

static double work(const process *source)
{
    return 25 * (double)(source->state_count + source->transition_count);
}

static const process_kind SEMI_MARKOV = {probabilities,          gradient,       unproved_enclose,
                                         unproved_enclose_slope, unproved_prove, work,
                                         unproved_expect};

/* One tape has the law and then the arguments, so that both have the same inputs. */
fmss_status renewal_compile(expression_pool *pool, const expr *outputs, drawn_moves drawn,
                            arena *memory, process *out, fmss_error *error)
{
    const size_t count = out->transition_count + out->state_count;
    const size_t extra = 2 * out->transition_count;
    expr *all = NULL;
    ALLOCATE(all, count + extra, memory, error);
    memcpy(all, outputs, count * sizeof *all);
    for (size_t i = 0; i < extra; i++)
        all[count + i] =
            drawn.clocks[i / 2].drawn ? drawn.arguments[i] : expression_constant(pool, 0);
    TRY(expression_status(pool, NOWHERE, error));
    TRY(tape_compile(pool, count + extra, all, memory, &out->law, error));
    TRY(process_from_law(memory, out, error));
    out->clock_arguments = out->law;
    out->clock_arguments.outputs += count;
    out->clock_arguments.output_count = extra;
    out->law.output_count = out->clocked_law.output_count = count;
    out->clocks = drawn.clocks;
    out->kind = &SEMI_MARKOV;
    return FMSS_OK;
}
