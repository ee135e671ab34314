/* Each state is weighed against its parent in the breadth-first tree, by logarithms. */
#include "markov/truncation.h"

#include <string.h>

#include "markov/generator.h"
#include "markov/unproved.h"

/* Stands in for a ratio of 0, so that a slope by its rate is not lost. */
static const double LEAST_RATIO = 1e-100;

typedef struct truncation {
    explored_chain kept;
    process whole;
    uint32_t *parents;
} truncation;

/* Some law, at a point of the inputs of both. */
typedef struct law_at_point {
    const tape *law;
    size_t *places; /* Of its inputs among those. */
    double *point, *slopes;
} law_at_point;

typedef struct truncation_reading {
    const truncation *own;
    law_at_point of_kept, of_whole;
    generator moves;
    double chances[2]; /* Of the whole. */
    double *shares;    /* For each kept state, of their sum. */
} truncation_reading;

static fmss_status gather_inputs(const process *source, const double *point, arena *scratch,
                                 law_at_point *at, fmss_error *error)
{
    const size_t count = at->law->input_count;
    ALLOCATE(at->places, count, scratch, error);
    ALLOCATE(at->point, 2 * count, scratch, error);
    at->slopes = at->point + count;
    for (size_t i = 0; i < count; i++) {
        at->places[i] = tape_input(&source->law, at->law->unknowns[i]);
        at->point[i] = point[at->places[i]];
    }
    return FMSS_OK;
}

static double rate_between(const truncation_reading *r, uint32_t from, uint32_t to)
{
    const joint_space *space = &r->own->kept.space;
    double sum = 0;
    for (size_t k = space->first_into[to]; k < space->first_into[to + 1]; k++)
        if (space->transitions[k].from == from)
            sum += space->moves[k].units * r->moves.rates[space->moves[k].move];
    return sum;
}

static void weigh_states(const truncation_reading *r, double least_ratio)
{
    const size_t count = r->own->kept.space.state_count;
    double greatest = 0;
    double sum = 0;
    for (uint32_t s = 1; s < count; s++) {
        const uint32_t parent = r->own->parents[s];
        const double ratio = rate_between(r, parent, s) / rate_between(r, s, parent);
        r->shares[s] = r->shares[parent] + log(greater(ratio, least_ratio));
        greatest = greater(greatest, r->shares[s]);
    }
    for (size_t s = 0; s < count; s++)
        sum += r->shares[s] = exp(r->shares[s] - greatest);
    for (size_t s = 0; s < count; s++)
        r->shares[s] /= sum;
}

static fmss_status read_truncation(process_solver *solver, const process *source,
                                   const double *point, size_t when, truncation_reading *r,
                                   fmss_error *error)
{
    const truncation *own = source->detail;
    const process *carrier = own->kept.space.groups.items->chain;
    *r = (truncation_reading){own, {.law = &carrier->law}, .of_whole.law = &own->whole.law};
    TRY(gather_inputs(source, point, &solver->scratch, &r->of_whole, error));
    TRY(gather_inputs(source, point, &solver->scratch, &r->of_kept, error));
    TRY(own->whole.kind->probabilities(solver, &own->whole, r->of_whole.point, when, r->chances,
                                       error));
    ALLOCATE(r->shares, own->kept.space.state_count, &solver->scratch, error);
    return generator_at(carrier, r->of_kept.point, &solver->scratch, &r->moves, error);
}

static fmss_status truncated_probabilities(process_solver *solver, const process *source,
                                           const double *point, size_t when, double *probabilities,
                                           fmss_error *error)
{
    truncation_reading r;
    TRY(read_truncation(solver, source, point, when, &r, error));
    weigh_states(&r, 0);
    memset(probabilities, 0, source->state_count * sizeof *probabilities);
    for (size_t s = 0; s < r.own->kept.space.state_count; s++)
        probabilities[r.own->kept.classes[s]] += r.chances[1] * r.shares[s];
    probabilities[source->state_count - 1] = r.chances[0];
    return FMSS_OK;
}

/* Adds `slope` times that of the rate of a pair, by each move. */
static void credit_pair(const joint_space *space, transition pair, double slope, double *by_move)
{
    for (size_t k = space->first_into[pair.to]; k < space->first_into[pair.to + 1]; k++)
        if (space->transitions[k].from == pair.from)
            by_move[space->moves[k].move] += space->moves[k].units * slope;
}

/* Turns the shares into the slopes of their weighted `mean` by the logarithm of each state's ratio,
 * which weighs all that descend from it, and those into its slopes by the moves. */
static void pull_back_shares(const truncation_reading *r, const double *weights, double mean,
                             double *by_move)
{
    const explored_chain *kept = &r->own->kept;
    for (size_t s = 0; s < kept->space.state_count; s++)
        r->shares[s] *= weights[kept->classes[s]] - mean;
    for (uint32_t s = (uint32_t)kept->space.state_count - 1; s > 0; s--) {
        const uint32_t parent = r->own->parents[s];
        const double back = rate_between(r, s, parent);
        const double forth = greater(rate_between(r, parent, s), LEAST_RATIO * back);
        r->shares[parent] += r->shares[s];
        credit_pair(&kept->space, (transition){parent, s}, r->shares[s] / forth, by_move);
        credit_pair(&kept->space, (transition){s, parent}, -r->shares[s] / back, by_move);
    }
}

static void add_slopes(const law_at_point *at, double factor, double *gradient)
{
    for (size_t i = 0; i < at->law->input_count; i++)
        gradient[at->places[i]] += factor * at->slopes[i];
}

static fmss_status truncated_gradient(process_solver *solver, const process *source,
                                      const double *point, size_t when, const double *weights,
                                      double *gradient, fmss_error *error)
{
    truncation_reading r;
    double *by_move = NULL;
    double worths[] = {weights[source->state_count - 1], 0};
    TRY(read_truncation(solver, source, point, when, &r, error));
    ALLOCATE(by_move, r.of_kept.law->output_count, &solver->scratch, error);
    weigh_states(&r, LEAST_RATIO);
    for (size_t s = 0; s < r.own->kept.space.state_count; s++)
        worths[1] += weights[r.own->kept.classes[s]] * r.shares[s];
    pull_back_shares(&r, weights, worths[1], by_move);
    tape_gradient(r.of_kept.law, by_move, r.moves.law_scratch, r.of_kept.slopes);
    TRY(r.own->whole.kind->gradient(solver, &r.own->whole, r.of_whole.point, when, worths,
                                    r.of_whole.slopes, error));
    memset(gradient, 0, source->law.input_count * sizeof *gradient);
    add_slopes(&r.of_whole, 1, gradient);
    add_slopes(&r.of_kept, r.chances[1], gradient);
    return FMSS_OK;
}

static double truncated_work(const process *source)
{
    const truncation *own = source->detail;
    const joint_space *space = &own->kept.space;
    return process_work(&own->whole) + 4 * (double)space->first_into[space->state_count];
}

static const process_kind TRUNCATION = {
    truncated_probabilities, truncated_gradient, unproved_enclose, unproved_enclose_slope,
    unproved_prove,          truncated_work,     unproved_expect};

static fmss_status find_parents(truncation *own, arena *memory, fmss_error *error)
{
    const joint_space *space = &own->kept.space;
    ALLOCATE(own->parents, space->state_count, memory, error);
    for (size_t k = 0; k < space->first_into[space->state_count]; k++) {
        const transition step = space->transitions[k];
        if (k == space->first_into[step.to] || step.from < own->parents[step.to])
            own->parents[step.to] = step.from;
    }
    return FMSS_OK;
}

fmss_status truncation_make(const explored_chain *kept, const process *whole,
                            const fuzzy_number *numbers, arena *memory, process *out,
                            fmss_error *error)
{
    const tape *laws[] = {&kept->space.groups.items->chain->law, &whole->law};
    expression_pool pool = {.memory = memory};
    LIST(expr) inputs = {0};
    truncation *own = NULL;
    ALLOCATE(own, 1, memory, error);
    *own = (truncation){*kept, *whole, NULL};
    TRY(find_parents(own, memory, error));
    for (size_t k = 0; k < COUNT_OF(laws); k++)
        for (size_t i = 0; i < laws[k]->input_count; i++) {
            const size_t u = laws[k]->unknowns[i];
            APPEND(inputs, expression_unknown(&pool, u, numbers[u].support), memory, error);
        }
    TRY(expression_status(&pool, NOWHERE, error));
    *out = (process){&TRUNCATION, whole->name, kept->class_count + 1, .detail = own};
    return process_set_law(&pool, inputs.count, inputs.items, memory, out, error);
}
