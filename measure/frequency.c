/* The rate of the transitions that take the system from meeting the demand to missing it.
 *
 * In a monotone system, the chance that a unit's fall from one state to another fails the system is
 * the difference of the unavailabilities given each, and one backward pass has those for all units.
 * Any other system sums the fatal moves of its working states, and so does one in which those
 * differences cancel. */
#include <string.h>

#include "markov/renewal/process.h"
#include "measure/compound/expectation.h"
#include "measure/compound/fatal_flow.h"
#include "measure/compound/flow_system.h"
#include "measure/compound/rewards.h"
#include "measure/working_states.h"

/* The step of the difference that gives second derivatives, in the fastest unit's mean stays. */
static const double FINE_STEP = 1e-7;

/* The differences cancel where one rounding of their terms is this share of their sum. */
static const double CANCELLING = 1e-9;

/* At most so many roundings add up in a conditional probability, for each unit. */
static const double ROUNDINGS_A_UNIT = 4;

typedef struct frequency_measure {
    measure base;
    const measure *misses, *meets;
    measure_steps steps;
} frequency_measure;

typedef struct frequency_evaluator {
    evaluator base;

    /* Both circuits have the same inputs, in the same slots. The second is opened at need. */
    expectation_evaluator *misses, *meets, *picked;

    /* By the working states, which are listed once the differences cancel; NULL if too many. */
    evaluator *listed;
    bool tried_listing;

    /* At the last move: */
    const double *point;
    size_t when;
    generator *rates; /* For each input. */
    bool by_listed;
    arena *moment;

    struct falls_box *enclosed; /* At need. */
} frequency_evaluator;

static const frequency_measure *source_of(const frequency_evaluator *f)
{
    return (const frequency_measure *)f->base.of;
}

static fmss_status read_rates(const frequency_evaluator *f, const process *moves, generator *out)
{
    workspace *w = f->base.over.w;
    double *inputs = NULL;
    ALLOCATE(inputs, moves->law.input_count, f->moment, w->error);
    (void)tape_gather(&moves->law, f->point, inputs);
    return flow_rates(w, moves, inputs, f->when, f->moment, out);
}

/* What was lost to rounding at one time says nothing of another. */
static fmss_status move(evaluator *base, const double *point, size_t when)
{
    frequency_evaluator *f = (frequency_evaluator *)base;
    base->caveats = when == f->when ? base->caveats : PROVED;
    f->point = point;
    f->when = when;
    arena_reset(f->moment);
    return FMSS_OK;
}

/* ---- By the working states ------------------------------------------------------------------- */

static fmss_status open_listed(const frequency_evaluator *f, evaluator **out)
{
    const scope over = f->base.over;
    const working_request request = {.system = f->base.of->system,
                                     .measure = "frequency",
                                     .purpose = FOR_FREQUENCY,
                                     .adequacy = source_of(f)->steps.adequacy,
                                     .polynomial = f->misses->pass.polynomial,
                                     .box = over.box,
                                     .end = LOWER,
                                     .watch = over.w->watch};
    series_modules *modules = NULL;
    bool searched = false;
    ALLOCATE(modules, 1, over.memory, over.w->error);
    TRY(working_modules(&request, over.memory, modules, &searched, over.w->error));
    return fatal_flow_open(f->base.of, modules, f->base.reading_count, f->base.readings, over, out);
}

static double most_roundings(const frequency_evaluator *f)
{
    double units = 0;
    for (size_t i = 0; i < f->base.reading_count; i++)
        units += (double)f->base.readings[i].unit_count;
    return ROUNDINGS_A_UNIT * units;
}

/* For a `sum` of differences that cancel, to which one rounding of their terms adds `rounding`. */
static fmss_status mend_sum(frequency_evaluator *f, double sum, double rounding, interval *out)
{
    if (!f->tried_listing) {
        const fmss_status status = open_listed(f, &f->listed);
        if (status != FMSS_OK && status != FMSS_BAD_INPUT)
            return status;
        f->tried_listing = true;
    }
    f->by_listed = f->listed != NULL;
    if (f->by_listed) {
        TRY(f->listed->move(f->listed, f->point, f->when));
        return f->listed->value(f->listed, 0, out);
    }
    const double error = rounding * most_roundings(f);
    if (error > f->base.over.w->tolerance * sum) {
        *out = (interval){greater(0, sum - error), sum + error};
        f->base.caveats = ENCLOSED;
    }
    return FMSS_OK;
}

/* ---- By a backward pass ---------------------------------------------------------------------- */

static fmss_status open_circuit(const measure *chance, scope over, expectation_evaluator **out)
{
    evaluator *opened = NULL;
    over.end = LOWER;
    TRY(measure_open(chance, over, &opened));
    *out = as_expectation(opened);
    return FMSS_OK;
}

/* Differences of the smaller of the two probabilities keep their digits. */
static fmss_status pick_circuit(frequency_evaluator *f)
{
    double unavailability = 0;
    f->picked = f->misses;
    TRY(pass_move(&f->misses->pass, f->point, f->when));
    TRY(evaluator_end(&f->misses->base, 0, &unavailability));
    if (unavailability <= 0.99)
        return FMSS_OK;
    if (f->meets == NULL)
        TRY(open_circuit(source_of(f)->meets, f->base.over, &f->meets));
    if (f->meets->base.rounded || f->meets->base.reading_count != f->base.reading_count)
        return FMSS_OK;
    f->picked = f->meets;
    return pass_move(&f->meets->pass, f->point, f->when);
}

static size_t first_slot(const frequency_evaluator *f, size_t input)
{
    return f->picked->pass.polynomial->inputs.items[input].states.first;
}

static bool is_a_fall(const frequency_evaluator *f, size_t input, transition step)
{
    const double *ranks = f->misses->base.readings[input].ranks;
    return ranks[step.to] > ranks[step.from];
}

/* The chance that a transition fails the system, summed over the input's units. */
static double fatality(const frequency_evaluator *f, size_t input, transition step)
{
    const double *given = f->picked->pass.adjoints + first_slot(f, input);
    const double change = given[step.to] - given[step.from];
    return is_a_fall(f, input, step) ? greater(0, f->picked == f->misses ? change : -change) : 0;
}

static double flow(const frequency_evaluator *f, size_t input, size_t k)
{
    const generator *now = &f->rates[input];
    return f->picked->pass.slots[first_slot(f, input) + now->transitions[k].from] * now->rates[k];
}

/* The larger of the terms whose difference is a fatality. */
static double minuend(const frequency_evaluator *f, size_t input, transition step)
{
    const double *given = f->picked->pass.adjoints + first_slot(f, input);
    return is_a_fall(f, input, step) ? greater(fabs(given[step.to]), fabs(given[step.from])) : 0;
}

/* For the circuit that is picked. One rounding of the differences' terms adds `rounding`. */
static fmss_status sum_differences(const frequency_evaluator *f, double *sum, double *rounding)
{
    *sum = *rounding = 0;
    TRY(pass_differentiate(&f->picked->pass, &f->picked->composed.goal));
    for (size_t i = 0; i < f->base.reading_count; i++)
        for (size_t k = 0; k < f->rates[i].transition_count; k++) {
            *sum += flow(f, i, k) * fatality(f, i, f->rates[i].transitions[k]);
            *rounding += flow(f, i, k) * minuend(f, i, f->rates[i].transitions[k]) * DBL_EPSILON;
        }
    return FMSS_OK;
}

static fmss_status sum_fatal_falls(evaluator *base, size_t which, interval *out)
{
    frequency_evaluator *f = (frequency_evaluator *)base;
    double sum = 0;
    double rounding = 0;
    (void)which;
    for (size_t i = 0; i < base->reading_count; i++)
        TRY(read_rates(f, &base->readings[i].part->process, &f->rates[i]));
    TRY(pick_circuit(f));
    TRY(sum_differences(f, &sum, &rounding));
    *out = interval_point(sum);
    f->by_listed = false;
    return rounding > CANCELLING * sum ? mend_sum(f, sum, rounding, out) : FMSS_OK;
}

static double fastest_rate(const frequency_evaluator *f)
{
    double fastest = 0;
    for (size_t i = 0; i < f->base.reading_count; i++)
        fastest = greater(fastest, f->rates[i].fastest);
    return fastest;
}

/* Lets the units take their falls for a moment, and so finds how each state moves the fatality of
 * the other units' falls. */
static fmss_status bend_along_falls(const frequency_evaluator *f, double step)
{
    circuit_pass *pass = &f->picked->pass;
    const double fastest = fastest_rate(f);
    const double later = fastest > 0 ? step / fastest : 0;
    TRY(pass_nudge(pass));
    for (size_t i = 0; i < f->base.reading_count; i++)
        for (size_t k = 0; k < f->rates[i].transition_count; k++) {
            const transition fall = f->rates[i].transitions[k];
            const double fallen = is_a_fall(f, i, fall) ? later * flow(f, i, k) : 0;
            pass->nudged[first_slot(f, i) + fall.from] -= fallen;
            pass->nudged[first_slot(f, i) + fall.to] += fallen;
        }
    pass_bend(pass, &f->picked->composed.goal, f->picked == f->misses ? later : -later);
    return FMSS_OK;
}

/* A part moves the frequency by that bend, by its rates, and by the chance to be where they start.
 * It follows the value at the same point. */
static fmss_status gradient(evaluator *base, size_t which, slope_list by)
{
    const frequency_evaluator *f = (const frequency_evaluator *)base;
    const circuit_pass *pass = &f->picked->pass;
    if (f->by_listed)
        return f->listed->gradient(f->listed, which, by);
    TRY(bend_along_falls(f, FINE_STEP));
    for (size_t i = 0; i < base->reading_count; i++) {
        const tape *law = &base->readings[i].part->process.law;
        const generator *now = &f->rates[i];
        double *by_output = NULL;
        ALLOCATE(by_output, law->output_count, f->moment, base->over.w->error);
        for (size_t k = 0; k < now->transition_count; k++) {
            const size_t from = first_slot(f, i) + now->transitions[k].from;
            by_output[k] = pass->slots[from] * fatality(f, i, now->transitions[k]);
            pass->bend[from] += now->rates[k] * fatality(f, i, now->transitions[k]);
        }
        tape_gradient(law, by_output, now->law_scratch, pass->slopes);
        slopes_add(by, law, pass->slopes);
    }
    return pass_pull_back(pass, pass->bend, by);
}

/* ---- Its enclosure --------------------------------------------------------------------------- */

typedef struct falls_box {
    circuit_box inputs;
    frequency_evaluator other; /* The same units at the centre's rates, under other laws. */
    expectation_evaluator misses;
    double *coarse; /* The bend by a longer step. */
} falls_box;

/* The bend is a difference. What a longer step changes of it stands for its error. */
static double doubt_of_bend(const falls_box *b, const circuit_input *input, double fastest)
{
    const circuit_pass *pass = &b->misses.pass;
    double doubt = 0;
    for (size_t slot = input->states.first; slot < input->states.first + input->states.count;
         slot++)
        doubt =
            greater(doubt, fabs(pass->bend[slot] - b->coarse[slot]) +
                               4 * DBL_EPSILON * fabs(pass->adjoints[slot]) * fastest / FINE_STEP);
    return 2 * doubt / (double)input->unit_count;
}

static void hold_input(const falls_box *b, size_t i, law_choice laws, double fastest)
{
    const circuit_pass *pass = &b->misses.pass;
    const circuit_input *input = &pass->polynomial->inputs.items[i];
    held_unit *held = &b->inputs.laws.parts[i].held[laws];
    const generator *now = &b->other.rates[i];
    held->doubt = doubt_of_bend(b, input, fastest);
    for (size_t k = 0; k < now->transition_count; k++)
        pass->bend[input->states.first + now->transitions[k].from] +=
            now->rates[k] * held->shares[k] * (double)input->unit_count;
    circuit_box_note_gains(&b->inputs, i, laws, pass->bend);
}

static fmss_status hold(law_box *base, law_choice laws, double *mean)
{
    falls_box *b = (falls_box *)base;
    circuit_pass *pass = &b->misses.pass;
    const size_t size = pass->polynomial->slot_count * sizeof *pass->slots;
    double rounding = 0;
    TRY(circuit_box_load(&b->inputs));
    memcpy(pass->slots, b->inputs.pass->nudged, size);
    circuit_forward(pass->polynomial, pass->slots, pass->w->watch);
    TRY(sum_differences(&b->other, mean, &rounding));
    for (size_t i = 0; i < base->count; i++)
        for (size_t k = 0; base->parts[i].free && k < b->other.rates[i].transition_count; k++)
            base->parts[i].held[laws].shares[k] =
                fatality(&b->other, i, b->other.rates[i].transitions[k]) /
                (double)base->parts[i].unit_count;
    if (laws == CERTAIN_LAWS)
        return FMSS_OK;
    TRY(bend_along_falls(&b->other, 2 * FINE_STEP));
    memcpy(b->coarse, pass->bend, size);
    TRY(bend_along_falls(&b->other, FINE_STEP));
    const double fastest = fastest_rate(&b->other);
    for (size_t i = 0; i < base->count; i++)
        if (base->parts[i].free)
            hold_input(b, i, laws, fastest);
    return FMSS_OK;
}

static fmss_status open_box(frequency_evaluator *f)
{
    const scope over = f->base.over;
    circuit_pass *centre = &f->misses->pass;
    ALLOCATE(f->enclosed, 1, over.memory, over.w->error);
    falls_box *b = f->enclosed;
    ALLOCATE(b->coarse, centre->polynomial->slot_count, over.memory, over.w->error);
    TRY(circuit_box_open(centre, (objective){0}, f->base.of->limits, over, &b->inputs));
    b->inputs.laws.with_rates = true;
    b->inputs.laws.hold = hold;
    b->inputs.laws.cost *= 3;
    b->misses = *f->misses;
    b->other = *f;
    b->other.misses = b->other.picked = &b->misses;
    return pass_open(over.w, centre->system, centre->polynomial, over.memory, &b->misses.pass);
}

static fmss_status enclose(evaluator *base, size_t which, enclosure *out)
{
    frequency_evaluator *f = (frequency_evaluator *)base;
    if (f->by_listed)
        return f->listed->enclose(f->listed, which, out);
    if (f->enclosed == NULL)
        TRY(open_box(f));
    return law_box_enclose(&f->enclosed->inputs.laws, f->misses->pass.time, out);
}

/* ---- Either way ------------------------------------------------------------------------------ */

static bool is_monotone(const evaluator *misses)
{
    for (size_t i = 0; i < misses->reading_count; i++)
        if (misses->readings[i].ranks == NULL)
            return false;
    return !misses->rounded;
}

static fmss_status open_either(const measure *source, scope over, evaluator **out)
{
    frequency_evaluator *f = NULL;
    part_reading *unranked = NULL;
    ALLOCATE(f, 1, over.memory, over.w->error);
    TRY(open_circuit(((const frequency_measure *)source)->misses, over, &f->misses));
    const circuit *polynomial = f->misses->pass.polynomial;
    TRY(readings_of(source->system, polynomial, NULL, over.memory, &unranked, over.w->error));
    ALLOCATE(f->rates, polynomial->inputs.count, over.memory, over.w->error);
    f->base = flow_evaluator(source, over, polynomial->cost);
    f->base.move = move;
    f->base.value = sum_fatal_falls;
    f->base.gradient = gradient;
    f->base.enclose = enclose;
    f->base.reading_count = polynomial->inputs.count;
    f->base.readings = unranked;
    if (!is_monotone(&f->misses->base))
        return open_listed(f, out);
    *out = &f->base;
    return (f->moment = arena_nest(over.memory)) == NULL ? OUT_OF_MEMORY(over.w->error) : FMSS_OK;
}

/* The rates of a semi-Markov process are not its law's, so differences stand in for their slopes.
 */
static fmss_status open_over(const measure *source, scope over, evaluator **out)
{
    TRY(open_either(source, over, out));
    for (size_t i = 0; i < (*out)->reading_count; i++)
        if (is_semi_markov(&(*out)->readings[i].part->process))
            (*out)->gradient = NULL;
    return FMSS_OK;
}

static fmss_status make_for_parts(const measure_request *request, const measure **out)
{
    measure_request at_need = *request;
    frequency_measure *f = NULL;
    system_reward earnings;
    trend *trends = NULL;
    at_need.uses = 0;
    ALLOCATE(f, 1, request->memory, request->error);
    TRY(reward_of_missing(request, &earnings));
    TRY(expectation_make(request, &earnings, &f->misses));
    TRY(reward_of_meeting(request, &earnings));
    TRY(expectation_make(&at_need, &earnings, &f->meets));
    TRY(reward_trends(request, earnings.by_thresholds.root, &trends));
    f->steps = (measure_steps){earnings.by_thresholds.root, trends, 0, NULL};
    f->base = (measure){request->system, 1, {0, (double)INFINITY}, &f->steps, open_over, NULL};
    *out = &f->base;
    return FMSS_OK;
}

static fmss_status make(const measure_request *request, const measure **out)
{
    measure_request own = *request;
    TRY(request_flows(&own));
    return make_for_parts(&own, out);
}

const measure_kind FREQUENCY_KIND = {
    .name = "frequency",
    .title = "Frequency of failures",
    .phrase = "the frequency of failures",
    .unit = UNIT_PER_TIME,
    .sense = MIXED,
    .make = make,
};
