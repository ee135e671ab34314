/* A small chain is unfolded, and answers as any other does. */
#include "markov/joint_process.h"

#include <string.h>

#include "base/count.h"
#include "markov/generator.h"
#include "markov/imprecise/boxed.h"
#include "markov/joint_solve.h"
#include "markov/unfold.h"
#include "markov/unproved.h"

enum {
    FEW_STATES = 24,
    FEW_STATES_IN_THE_LIMIT = 200,
    MOST_PERIODS = 2000,
    MOST_SHARING = 50 /* Times; a longer pass would gather too much rounding. */
};

static const double SQUARINGS = 10; /* About, in products that are as dear as those of a jump. */
static const double WORK_A_TRANSITION = 200;

typedef struct joint_detail {
    explored_chain chain;
    process unfolded; /* It has no kind if the chain is large. */
    shared_memo *results;
} joint_detail;

/* A maintained one has a second, for its settled copies. */
static const joint_detail *detail_of(const process *source)
{
    const joint_detail *both = source->detail;
    return both + (source->calendar.settled && process_is_maintained(source));
}

static fmss_status by_state(const explored_chain *chain, const double *by_class, arena *memory,
                            double **out, fmss_error *error)
{
    ALLOCATE(*out, chain->space.state_count, memory, error);
    for (size_t s = 0; s < chain->space.state_count; s++)
        (*out)[s] = by_class[chain->classes[s]];
    return FMSS_OK;
}

static bool is_plain(const joint_detail *d)
{
    return d->chain.space.state_count <= FEW_STATES || d->unfolded.ages;
}

/* ---- At a point ------------------------------------------------------------------------------ */

/* The sparse solvers take the limit, and the times before this. For a later one, squaring the
 * matrix of the unfolded chain is the quicker. */
static fmss_status find_handover(process_solver *solver, const joint_detail *d, const double *point,
                                 double *out, fmss_error *error)
{
    const double n = (double)d->chain.space.state_count;
    generator q;
    *out = d->unfolded.kind == NULL ? FMSS_STEADY : 0;
    if (d->unfolded.kind == NULL || is_plain(d) || solver->integrator == FMSS_INTEGRATOR_CVODE ||
        process_is_maintained(&d->unfolded))
        return FMSS_OK;
    TRY(generator_at(&d->unfolded, point, &solver->scratch, &q, error));
    *out = SQUARINGS * n * n * n / (n + (double)q.transition_count) / q.fastest;
    return FMSS_OK;
}

static bool is_sparse(const joint_detail *d, double time, double handover)
{
    if (time == FMSS_STEADY)
        return !is_plain(d) && d->chain.space.state_count > FEW_STATES_IN_THE_LIMIT;
    return !is_plain(d) && time < handover;
}

/* So many periods of a maintained chain go to the sparse solvers. A matrix of the unfolded one
 * costs a period for each state. */
static size_t sparse_periods(const process_solver *solver, const process *source)
{
    const joint_detail *d = detail_of(source);
    if (!process_is_maintained(source) || is_plain(d))
        return 0;
    if (d->unfolded.kind == NULL)
        return MOST_PERIODS;
    return solver->integrator == FMSS_INTEGRATOR_CVODE ? 0 : d->unfolded.state_count;
}

static fmss_status class_probabilities(process_solver *solver, const process *source,
                                       const double *point, size_t when, double *probabilities,
                                       fmss_error *error)
{
    const joint_detail *d = detail_of(source);
    const process *plain = &d->unfolded;
    double *states = NULL;
    const joint_question asked = {solver, &d->chain, d->results, point, when, error};
    const size_t periods = sparse_periods(solver, source);
    double handover = 0;
    if (process_is_maintained(source) && solver->times[when] == FMSS_STEADY)
        return REFUSE(error, NOWHERE,
                      "\"%s\" is maintained, so it has no steady state; give --time", source->name);
    TRY(space_check_horizon(&d->chain.space,
                            source->calendar.settled ? FMSS_STEADY : solver->times[when], error));
    if (periods > 0) {
        const fmss_status status = maintained_probabilities(&asked, periods, probabilities);
        if (status != FMSS_BAD_INPUT || plain->kind == NULL)
            return status;
    }
    TRY(find_handover(solver, d, point, &handover, error));

    /* One pass serves all the times, where each would take squarings of its own. */
    if (d->chain.space.state_count <= FEW_STATES_IN_THE_LIMIT)
        handover *= (double)lesser_size(solver->time_count, MOST_SHARING);
    if (is_sparse(d, solver->times[when], handover))
        return joint_probabilities(&asked, handover, probabilities);
    ALLOCATE(states, plain->state_count, &solver->scratch, error);
    TRY(plain->kind->probabilities(solver, plain, point, when, states, error));
    memset(probabilities, 0, source->state_count * sizeof *probabilities);
    for (size_t s = 0; s < plain->state_count; s++)
        probabilities[d->chain.classes[s]] += states[s];
    return FMSS_OK;
}

static fmss_status class_gradient(process_solver *solver, const process *source,
                                  const double *point, size_t when, const double *weights,
                                  double *gradient, fmss_error *error)
{
    const joint_detail *d = detail_of(source);
    double *worths = NULL;
    const joint_question asked = {solver, &d->chain, d->results, point, when, error};
    const size_t periods = sparse_periods(solver, source);
    double handover = 0;
    if (periods > 0) {
        const fmss_status status = maintained_gradient(&asked, periods, weights, gradient);
        if (status != FMSS_BAD_INPUT || d->unfolded.kind == NULL)
            return status;
    }
    TRY(find_handover(solver, d, point, &handover, error));
    if (is_sparse(d, solver->times[when], handover))
        return joint_gradient(&asked, weights, gradient);
    TRY(by_state(&d->chain, weights, &solver->scratch, &worths, error));
    return d->unfolded.kind->gradient(solver, &d->unfolded, point, when, worths, gradient, error);
}

static double joint_work(const process *source)
{
    const joint_detail *d = detail_of(source);
    const joint_space *space = &d->chain.space;
    if (is_plain(d))
        return process_work(&d->unfolded);
    return WORK_A_TRANSITION * (double)space->first_into[space->state_count];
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
    class_probabilities, class_gradient, unproved_enclose, unproved_enclose_slope,
    joint_prove,         joint_work,     joint_expect};

static fmss_status settle_detail(const joint_detail *from, arena *memory, joint_detail *out,
                                 fmss_error *error)
{
    const unit_group *group = from->chain.space.groups.items;
    process *carrier = arena_copy(memory, group->chain, 1, sizeof *carrier);
    *out = *from;
    out->chain.space.groups.items = arena_copy(memory, group, 1, sizeof *group);
    if (carrier == NULL || out->chain.space.groups.items == NULL)
        return OUT_OF_MEMORY(error);
    out->chain.space.groups.items->chain = carrier;
    carrier->calendar.settled = out->unfolded.calendar.settled = true;
    return FMSS_OK;
}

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
    ALLOCATE(d, 2, memory, error);
    d->chain = *chain;
    if ((d->results = shared_memo_new(memory)) == NULL)
        return OUT_OF_MEMORY(error);
    if (is_small)
        TRY(space_unfold(&d->chain.space, name, memory, &d->unfolded, error));
    if (process_is_maintained(carrier))
        TRY(settle_detail(d, memory, d + 1, error));
    *out = (process){.kind = &JOINT_CHAIN,
                     .name = name,
                     .state_count = chain->class_count,
                     .law = carrier->law,
                     .clocked_law = carrier->clocked_law,
                     .ages = carrier->ages,
                     .calendar = calendar_of_times(&carrier->calendar),
                     .detail = d};
    return FMSS_OK;
}

size_t joint_process_size(const process *source)
{
    return source->kind == &JOINT_CHAIN ? detail_of(source)->chain.space.state_count : 0;
}

bool joint_processes_are_equal(const process *a, const process *b)
{
    const size_t count = joint_process_size(a);
    if (count == 0 || count != joint_process_size(b))
        return false;
    const explored_chain *one = &detail_of(a)->chain;
    const explored_chain *other = &detail_of(b)->chain;
    const joint_space *x = &one->space;
    const joint_space *y = &other->space;
    bool same = x->slot_count == y->slot_count && x->first_into[count] == y->first_into[count] &&
                processes_are_equal(x->groups.items->chain, y->groups.items->chain);
    for (size_t s = 0; same && s < count; s++)
        same = one->classes[s] == other->classes[s];
    for (size_t k = 0; same && k < x->first_into[count]; k++)
        same = x->transitions[k].from == y->transitions[k].from &&
               x->transitions[k].to == y->transitions[k].to &&
               x->moves[k].move == y->moves[k].move && x->moves[k].units == y->moves[k].units;
    return same;
}
