/* A small chain is unfolded, and answers as any other does. */
#include "markov/joint_process.h"

#include <string.h>

#include "markov/constant.h"
#include "markov/imprecise/boxed.h"
#include "markov/unfold.h"
#include "markov/unproved.h"

typedef struct joint_detail {
    explored_chain chain;
    process unfolded; /* It has no kind if the chain is large. */
} joint_detail;

static const joint_detail *detail_of(const process *source)
{
    return source->detail;
}

static fmss_status by_state(const explored_chain *chain, const double *by_class, arena *memory,
                            double **out, fmss_error *error)
{
    ALLOCATE(*out, chain->space.state_count, memory, error);
    for (size_t s = 0; s < chain->space.state_count; s++)
        (*out)[s] = by_class[chain->classes[s]];
    return FMSS_OK;
}

/* ---- At a point ------------------------------------------------------------------------------ */

static fmss_status read_space(process_solver *solver, const joint_space *space, const double *point,
                              generator *q, fmss_error *error)
{
    generator law;
    TRY(generator_at(space->groups.items->chain, point, &solver->scratch, &law, error));
    *q = (generator){.state_count = space->state_count,
                     .transition_count = space->first_into[space->state_count],
                     .transitions = space->transitions,
                     .first_into = space->first_into,
                     .law_scratch = law.law_scratch,
                     .watch = solver->watch};
    TRY(generator_allocate(q, &solver->scratch, error));
    for (size_t k = 0; k < q->transition_count; k++)
        q->rates[k] = space->moves[k].units * law.rates[space->moves[k].move];
    memcpy(q->initial, law.initial, space->slot_count * sizeof *q->initial);
    generator_sum_exits(q);
    q->killing = NULL;
    return FMSS_OK;
}

static fmss_status joint_probabilities(process_solver *solver, const process *source,
                                       const double *point, size_t when, double *probabilities,
                                       fmss_error *error)
{
    const joint_detail *d = detail_of(source);
    const memo_key key = {source, point, source->law.input_count, when};
    const double *known = memo_find(&solver->results, key);
    double *states = NULL;
    if (known != NULL) {
        memcpy(probabilities, known, source->state_count * sizeof *probabilities);
        return FMSS_OK;
    }
    ALLOCATE(states, d->chain.space.state_count, &solver->scratch, error);
    if (d->unfolded.kind != NULL) {
        TRY(d->unfolded.kind->probabilities(solver, &d->unfolded, point, when, states, error));
    } else {
        generator q;
        TRY(read_space(solver, &d->chain.space, point, &q, error));
        TRY(constant_probabilities(&q, solver->times[when], &solver->scratch, states, error));
    }
    memset(probabilities, 0, source->state_count * sizeof *probabilities);
    for (size_t s = 0; s < d->chain.space.state_count; s++)
        probabilities[d->chain.classes[s]] += states[s];
    memo_store(&solver->results, key, source->state_count, probabilities);
    return FMSS_OK;
}

static fmss_status joint_gradient(process_solver *solver, const process *source,
                                  const double *point, size_t when, const double *weights,
                                  double *gradient, fmss_error *error)
{
    const joint_detail *d = detail_of(source);
    const joint_space *space = &d->chain.space;
    double *worths = NULL;
    double *slopes = NULL;
    double *by_output = NULL;
    generator q;
    TRY(by_state(&d->chain, weights, &solver->scratch, &worths, error));
    if (d->unfolded.kind != NULL)
        return d->unfolded.kind->gradient(solver, &d->unfolded, point, when, worths, gradient,
                                          error);
    TRY(read_space(solver, space, point, &q, error));
    ALLOCATE(slopes, q.transition_count + q.state_count, &solver->scratch, error);
    ALLOCATE(by_output, source->law.output_count, &solver->scratch, error);
    TRY(constant_slopes(&q, solver->times[when], worths, &solver->scratch, slopes, error));
    for (size_t k = 0; k < q.transition_count; k++)
        by_output[space->moves[k].move] += space->moves[k].units * slopes[k];
    memcpy(by_output + space->move_count, slopes + q.transition_count,
           space->slot_count * sizeof *slopes);
    tape_gradient(&source->law, by_output, q.law_scratch, gradient);
    return FMSS_OK;
}

static double joint_work(const process *source)
{
    const joint_detail *d = detail_of(source);
    const joint_space *space = &d->chain.space;
    return d->unfolded.kind != NULL ? process_work(&d->unfolded)
                                    : 200 * (double)space->first_into[space->state_count];
}

/* ---- Over a box ------------------------------------------------------------------------------ */

static fmss_status joint_prove(const process *source, const interval *box, const double *ranks,
                               arena *memory, process_proof *out, fmss_error *error)
{
    const joint_detail *d = detail_of(source);
    double *state_ranks = NULL;
    process_proof hidden;
    TRY(unproved_prove(source, box, ranks, memory, out, error));
    if (d->unfolded.kind == NULL)
        return FMSS_OK;
    if (ranks != NULL)
        TRY(by_state(&d->chain, ranks, memory, &state_ranks, error));
    TRY(process_prove(&d->unfolded, box, state_ranks, memory, &hidden, error));
    out->inputs = hidden.inputs;
    return FMSS_OK;
}

typedef struct boxed_space {
    imprecise_chain chain;
    double *worths;
} boxed_space;

static fmss_status open_boxed(boxed_process *b)
{
    const joint_space *space = &detail_of(b->source)->chain.space;
    boxed_space *own = NULL;
    ALLOCATE(own, 1, b->memory, b->error);
    ALLOCATE(own->worths, space->state_count, b->memory, b->error);
    own->chain = (imprecise_chain){.watch = b->watch, .error = b->error};
    TRY(imprecise_open(space, false, b->memory, &own->chain));
    b->kept = own;
    return FMSS_OK;
}

static fmss_status joint_expect(boxed_process *b, const expected_worth *wanted, interval *out)
{
    const explored_chain *chain = &detail_of(b->source)->chain;
    bool changed = false;
    if (b->kept == NULL)
        TRY(open_boxed(b));
    boxed_space *own = b->kept;
    expected_worth hidden = *wanted;
    hidden.worths = own->worths;
    for (size_t s = 0; s < chain->space.state_count; s++)
        own->worths[s] = wanted->worths[chain->classes[s]];
    TRY(imprecise_set_box(&own->chain, b->over, &changed));
    TRY(imprecise_expect(&own->chain, hidden, out));
    b->work += own->chain.too_costly ? WHOLE_LINE.high : own->chain.work;
    own->chain.work = 0;
    return FMSS_OK;
}

static const process_kind JOINT_CHAIN = {
    joint_probabilities, joint_gradient, unproved_enclose, unproved_enclose_slope,
    joint_prove,         joint_work,     joint_expect};

fmss_status joint_process_make(const explored_chain *chain, const char *name, arena *memory,
                               process *out, fmss_error *error)
{
    const process *carrier = chain->space.groups.items->chain;
    const bool is_small = chain->space.state_count <= MOST_INTEGRATED_STATES;
    joint_detail *d = NULL;
    if (carrier->ages && !is_small)
        return REFUSE_AS(error, MESSAGE_NEEDS_SIMULATION, NOWHERE,
                         "the rates of \"%s\" change with time, and its joint chain has %zu "
                         "states, of which at most %d can then be followed",
                         name, chain->space.state_count, MOST_INTEGRATED_STATES);
    ALLOCATE(d, 1, memory, error);
    d->chain = *chain;
    if (is_small)
        TRY(space_unfold(&d->chain.space, name, memory, &d->unfolded, error));
    *out = (process){.kind = &JOINT_CHAIN,
                     .name = name,
                     .state_count = chain->class_count,
                     .law = carrier->law,
                     .clocked_law = carrier->clocked_law,
                     .ages = carrier->ages,
                     .detail = d};
    return FMSS_OK;
}
