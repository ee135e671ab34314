/* Each state is weighed against its parent in the breadth-first tree, by logarithms. */
#include "markov/truncation.h"

#include <string.h>

#include "markov/generator.h"
#include "markov/imprecise/boxed.h"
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

/* ---- Over a box ------------------------------------------------------------------------------ */

typedef struct weighed_state {
    interval ratio, back; /* To its parent's weight; and the rate of the way there. */
    interval weight;
    double at_centre;
    interval excess; /* Over the centre's mean: that of all its descendants, by its own weight. */
} weighed_state;

typedef struct truncation_box {
    const truncation *own;
    imprecise_chain kept; /* It only reads the rates. */
    boxed_process whole;
    weighed_state *states;
    interval total;   /* Of the weights. */
    interval *chance; /* Of all that is kept: an entry over the axes of `whole`. */
    interval *by_move;
    size_t *axes; /* For each input of the law, its place in an entry. */
} truncation_box;

static fmss_status open_boxed(boxed_process *b)
{
    const truncation *own = b->source->detail;
    truncation_box *t = NULL;
    ALLOCATE(t, 1, b->memory, b->error);
    t->own = own;
    t->kept = (imprecise_chain){.watch = b->watch, .error = b->error};
    t->whole = (boxed_process){&own->whole, .memory = b->memory, .solver = b->solver,
                               .watch = b->watch, .error = b->error};
    ALLOCATE(t->states, own->kept.space.state_count, b->memory, b->error);
    ALLOCATE(t->chance, FIRST_SLOPE + own->whole.law.input_count, b->memory, b->error);
    ALLOCATE(t->by_move, own->kept.space.move_count, b->memory, b->error);
    ALLOCATE(t->axes, b->source->law.input_count, b->memory, b->error);
    TRY(boxed_open(&t->whole));
    TRY(imprecise_open(&own->kept.space, false, b->memory, &t->kept));
    b->kept = t;
    return FMSS_OK;
}

static boxed_rate boxed_between(const truncation_box *t, uint32_t from, uint32_t to)
{
    const joint_space *space = t->kept.space;
    boxed_rate sum = {0};
    for (size_t k = space->first_into[to]; k < space->first_into[to + 1]; k++) {
        const boxed_rate *rate = &t->kept.rates[space->moves[k].move];
        const interval units =
            interval_point(space->transitions[k].from == from ? space->moves[k].units : 0);
        sum.range = interval_add(sum.range, interval_multiply(rate->range, units));
        sum.centre = interval_add(sum.centre, interval_multiply(rate->centre, units));
    }
    return sum;
}

static fmss_status weigh_box(boxed_process *b, truncation_box *t)
{
    bool changed = false;
    TRY(imprecise_set_box(&t->kept, b->over, &changed));
    (void)boxed_move(&t->whole, b->over);
    TRY(boxed_expect(
        &t->whole,
        (expected_worth){(const double[]){0, 1}, FMSS_STEADY, FMSS_STEADY, true, false, NULL},
        t->chance));
    t->states[0] = (weighed_state){.weight = t->total = interval_point(1), .at_centre = 1};
    for (uint32_t s = 1; s < t->kept.state_count; s++) {
        const weighed_state *parent = &t->states[t->own->parents[s]];
        const boxed_rate forth = boxed_between(t, t->own->parents[s], s);
        const boxed_rate back = boxed_between(t, s, t->own->parents[s]);
        const interval ratio = interval_divide(forth.range, back.range);
        t->states[s] =
            (weighed_state){ratio, back.range, interval_multiply(parent->weight, ratio),
                            .at_centre = parent->at_centre * forth.centre.low / back.centre.low};
        t->total = interval_add(t->total, t->states[s].weight);
    }
    for (size_t axis = 0; axis < b->axes.count; axis++)
        t->axes[tape_input(&b->source->law, b->axes.items[axis])] = FIRST_SLOPE + axis;
    b->work += t->kept.work + t->whole.work + 8 * (double)t->kept.links.count;
    t->kept.work = t->whole.work = 0;
    b->of_box = t;
    return FMSS_OK;
}

/* Dinkelbach's iteration, from a mean that some weights give. */
static double furthest_mean(const truncation_box *t, const double *worths, double mean, side end)
{
    for (;;) {
        double sum = 0;
        double total = 0;
        for (size_t s = 0; s < t->kept.state_count; s++) {
            const double worth = worths[t->own->kept.classes[s]];
            const double weight =
                interval_end(t->states[s].weight, worth > mean ? end : opposite(end));
            sum += worth * weight;
            total += weight;
        }
        if (!(end == UPPER ? sum / total > mean : sum / total < mean))
            return mean;
        mean = sum / total;
    }
}

static void credit_boxed(const truncation_box *t, transition pair, interval slope)
{
    const joint_space *space = t->kept.space;
    for (size_t k = space->first_into[pair.to]; k < space->first_into[pair.to + 1]; k++)
        if (space->transitions[k].from == pair.from)
            t->by_move[space->moves[k].move] =
                interval_add(t->by_move[space->moves[k].move],
                             interval_multiply(slope, interval_point(space->moves[k].units)));
}

/* The slopes by each move of the first state's excess, which is 0 at the centre. */
static void enclose_excess(const truncation_box *t, const double *worths, double mean)
{
    memset(t->by_move, 0, t->kept.space->move_count * sizeof *t->by_move);
    for (size_t s = 0; s < t->kept.state_count; s++)
        t->states[s].excess = interval_point(worths[t->own->kept.classes[s]] - mean);
    for (uint32_t s = (uint32_t)t->kept.state_count - 1; s > 0; s--) {
        const uint32_t parent = t->own->parents[s];
        const weighed_state *own = &t->states[s];
        const interval slope =
            interval_divide(interval_multiply(t->states[parent].weight, own->excess), own->back);
        t->states[parent].excess =
            interval_add(t->states[parent].excess, interval_multiply(own->ratio, own->excess));
        credit_boxed(t, (transition){parent, s}, slope);
        credit_boxed(t, (transition){s, parent},
                     interval_negate(interval_multiply(slope, own->ratio)));
    }
}

static void add_slope(const boxed_process *b, size_t unknown, interval slope, interval *out)
{
    const truncation_box *t = b->kept;
    out += t->axes[tape_input(&b->source->law, unknown)];
    *out = interval_add(*out, slope);
}

/* The mean moves by the chance times its `gain` over the rest, and by the first state's excess. */
static void enclose_slopes(const boxed_process *b, interval gain, interval *out)
{
    const truncation_box *t = b->kept;
    const interval share = interval_divide(t->chance[AT_CENTRE], t->total);
    memset(out + FIRST_SLOPE, 0, b->axes.count * sizeof *out);
    for (size_t axis = 0; axis < t->whole.axes.count; axis++)
        add_slope(b, t->whole.axes.items[axis],
                  interval_multiply(t->chance[FIRST_SLOPE + axis], gain), out);
    for (size_t axis = 0; axis < t->kept.axes.count; axis++)
        if (t->kept.steep[axis])
            add_slope(b, t->kept.axes.items[axis], WHOLE_LINE, out);
    for (size_t m = 0; m < t->kept.space->move_count; m++) {
        const boxed_rate *rate = &t->kept.rates[m];
        const interval slope = interval_multiply(t->by_move[m], share);
        for (const rate_slope *by = rate->slopes; by < rate->slopes + rate->slope_count; by++)
            add_slope(b, t->kept.axes.items[by->axis], interval_multiply(slope, by->slope), out);
    }
}

static fmss_status truncated_expect(boxed_process *b, const expected_worth *wanted, interval *out)
{
    const interval rest = interval_point(wanted->worths[b->source->state_count - 1]);
    double sum = 0;
    double total = 0;
    TRY(b->kept == NULL ? open_boxed(b) : FMSS_OK);
    truncation_box *t = b->kept;
    TRY(b->of_box == NULL ? weigh_box(b, t) : FMSS_OK);
    if (!isfinite(t->total.high))
        return FMSS_OK;
    for (size_t s = 0; s < t->kept.state_count; s++) {
        sum += wanted->worths[t->own->kept.classes[s]] * t->states[s].at_centre;
        total += t->states[s].at_centre;
    }
    const double mean = sum / total;
    const interval gains[] = {
        [OVER_BOX] = interval_subtract((interval){furthest_mean(t, wanted->worths, mean, LOWER),
                                                  furthest_mean(t, wanted->worths, mean, UPPER)},
                                       rest),
        [AT_CENTRE] = interval_subtract(interval_point(mean), rest)};
    for (size_t part = 0; part < FIRST_SLOPE; part++)
        out[part] = interval_add(rest, interval_multiply(t->chance[part], gains[part]));
    b->work += 8 * (double)t->kept.state_count;
    if (!wanted->with_slopes)
        return FMSS_OK;
    enclose_excess(t, wanted->worths, mean);
    enclose_slopes(b, gains[OVER_BOX], out);
    b->work += 4 * (double)t->kept.links.count;
    return FMSS_OK;
}

static const process_kind TRUNCATION = {
    truncated_probabilities, truncated_gradient, unproved_enclose, unproved_enclose_slope,
    unproved_prove,          truncated_work,     truncated_expect};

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
