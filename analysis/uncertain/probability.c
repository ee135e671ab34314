/* It is a sum of products of the components' state probabilities. So is its derivative by each of
 * them, whose least and greatest values therefore come where they are all least and all greatest.
 * The chain rule carries those bounds down to the unknowns. Where that leaves a sign open, the
 * ranks of a component's states may still prove it. */
#include "analysis/uncertain/probability.h"

#include "analysis/unnormalized.h"
#include "markov/law.h"
#include "measure/measure.h"
#include "ugf/dominance.h"

static const double PRECISION = 1e-13;
static const double CVODE_PRECISION = 1e-9;

/* A component of the event whose law has unknowns. */
typedef struct event_part {
    const system_part *source;
    size_t index;
    interval *box, *slopes, *sum; /* Of its law's inputs. */
    interval *enclosures, *outputs;
    interval *probabilities; /* Of its states, as are `weights`. */
    interval *weights;       /* The event's derivative by each. */
    process_proof proof;     /* Over the supports, once it is needed. */
} event_part;

typedef struct probability {
    workspace *w;
    const compiled_system *system;
    event what;
    double time;
    LIST(event_part) members;
    LIST(size_t) inputs;
    bool *listed;     /* For each unknown, whether `inputs` has it. */
    interval *slopes; /* For each unknown. */

    unnormalized_pass sums;
    double *adjoints, *gradient;
    objective ranked; /* The goal with its ranks, once they are needed. */
} probability;

static double *values_of(const probability *p, size_t part)
{
    return p->sums.values + p->sums.first_state[part];
}

static fmss_status evaluate(void *context, const double *point, double *value)
{
    probability *p = context;
    for (size_t m = 0; m < p->members.count; m++) {
        const event_part *part = &p->members.items[m];
        TRY(part_probabilities(p->w, part->source, point, 0, values_of(p, part->index)));
    }
    if (p->what.goal == NULL) {
        *value = values_of(p, p->what.component)[p->what.state];
        return FMSS_OK;
    }
    unnormalized_run(&p->sums);
    *value = unnormalized_value(&p->sums, p->what.goal);
    return FMSS_OK;
}

/* ---- By ranks -------------------------------------------------------------------------------- */

/* NULL where none are proved. A component that the circuit does not read has equal ones. */
static fmss_status ranks_of(probability *p, const event_part *part, const double **out)
{
    workspace *w = p->w;
    double *plain = NULL;
    ALLOCATE(plain, part->source->process.state_count, &w->task, w->error);
    *out = plain;
    if (p->what.goal == NULL) {
        plain[p->what.state] = 1;
        return FMSS_OK;
    }
    if (p->ranked.polynomial == NULL) {
        p->ranked = *p->what.goal;
        TRY(objective_rank(&p->ranked, &w->task, &w->scratch, w->error));
    }
    for (size_t i = 0; i < p->ranked.polynomial->inputs.count; i++)
        if (p->ranked.polynomial->inputs.items[i].component == part->index)
            *out = p->ranked.ranks[i];
    return FMSS_OK;
}

/* Ranks speak only of an input that leaves the sum of the probabilities as it is. */
static fmss_status narrow_by_ranks(probability *p, event_part *part, size_t input)
{
    if (part->proof.inputs == NULL) {
        const double *ranks = NULL;
        TRY(ranks_of(p, part, &ranks));
        TRY(part_prove(p->system, part->source, ranks, &p->w->task, &part->proof, p->w->error));
    }
    const input_effect effect = part->proof.inputs[input];
    if (effect.moves_initial && part->source->free_sum)
        return FMSS_OK;
    if (!(effect.on_sum & FALLING))
        part->sum[input].low = 0;
    if (!(effect.on_sum & RISING))
        part->sum[input].high = 0;
    return FMSS_OK;
}

/* ---- By enclosures --------------------------------------------------------------------------- */

static process_box box_of(const probability *p, const event_part *part)
{
    return (process_box){&part->source->process, p->time, part->outputs};
}

static void enclose_member(const probability *p, const event_part *part, const interval *box)
{
    const tape *law = &part->source->process.law;
    for (size_t i = 0; i < law->input_count; i++)
        part->box[i] = box[law->unknowns[i]];
    chain_enclose_law(&part->source->process, part->box, part->enclosures, part->outputs);
    process_enclose(box_of(p, part), part->probabilities);
}

/* One end of each member's weights. */
static void weigh_members(probability *p, side end)
{
    for (size_t m = 0; m < p->members.count; m++) {
        const event_part *part = &p->members.items[m];
        for (size_t s = 0; s < part->source->process.state_count; s++)
            values_of(p, part->index)[s] = interval_end(part->probabilities[s], end);
    }
    unnormalized_run(&p->sums);
    unnormalized_gradient(&p->sums, p->what.goal, p->adjoints, p->gradient);
    for (size_t m = 0; m < p->members.count; m++) {
        const event_part *part = &p->members.items[m];
        for (size_t s = 0; s < part->source->process.state_count; s++) {
            const double weight = p->gradient[p->sums.first_state[part->index] + s];
            if (end == LOWER)
                part->weights[s].low = isfinite(weight) ? weight : 0;
            else
                part->weights[s].high = isfinite(weight) ? weight : WHOLE_LINE.high;
        }
    }
}

/* Encloses the event's slope by each of a member's inputs, as far as it passes through that one. */
static void sum_slopes(const probability *p, const event_part *part)
{
    const tape *law = &part->source->process.law;
    for (size_t i = 0; i < law->input_count; i++)
        part->sum[i] = interval_point(0);
    for (size_t k = 0; k < law->output_count; k++) {
        const interval outer =
            process_enclose_slope(box_of(p, part), part->probabilities, part->weights, k);
        if (trend_of_slope(outer) == FLAT)
            continue;
        tape_slopes(law, k, part->enclosures, part->slopes);
        for (size_t i = 0; i < law->input_count; i++)
            part->sum[i] = interval_add(part->sum[i], interval_multiply(outer, part->slopes[i]));
    }
}

static fmss_status add_slopes(probability *p, event_part *part)
{
    const tape *law = &part->source->process.law;
    sum_slopes(p, part);
    for (size_t i = 0; i < law->input_count; i++) {
        if (trend_of_slope(part->sum[i]) == MIXED)
            TRY(narrow_by_ranks(p, part, i));
        p->slopes[law->unknowns[i]] = interval_add(p->slopes[law->unknowns[i]], part->sum[i]);
    }
    return FMSS_OK;
}

static fmss_status find_trends(void *context, const interval *box, trend *trends)
{
    probability *p = context;
    for (size_t m = 0; m < p->members.count; m++)
        enclose_member(p, &p->members.items[m], box);
    for (side end = LOWER; p->what.goal != NULL && end <= UPPER; end++)
        weigh_members(p, end);
    for (size_t i = 0; i < p->inputs.count; i++)
        p->slopes[p->inputs.items[i]] = interval_point(0);
    for (size_t m = 0; m < p->members.count; m++)
        TRY(add_slopes(p, &p->members.items[m]));
    for (size_t i = 0; i < p->inputs.count; i++)
        trends[p->inputs.items[i]] = trend_of_slope(p->slopes[p->inputs.items[i]]);
    return FMSS_OK;
}

/* ---- Setting up ------------------------------------------------------------------------------ */

static fmss_status allocate_member(workspace *w, event_part *part)
{
    const process *moves = &part->source->process;

    ALLOCATE(part->box, moves->law.input_count, &w->task, w->error);
    ALLOCATE(part->slopes, moves->law.input_count, &w->task, w->error);
    ALLOCATE(part->sum, moves->law.input_count, &w->task, w->error);
    ALLOCATE(part->enclosures, moves->law.scratch_size, &w->task, w->error);
    ALLOCATE(part->outputs, moves->law.output_count, &w->task, w->error);
    ALLOCATE(part->probabilities, moves->state_count, &w->task, w->error);
    ALLOCATE(part->weights, moves->state_count, &w->task, w->error);
    return FMSS_OK;
}

/* A crisp component is solved here, once. */
static fmss_status add_component(probability *p, size_t index)
{
    workspace *w = p->w;
    event_part part = {.source = &p->system->parts.items[index], .index = index};
    const tape *law = &part.source->process.law;
    if (law->input_count == 0)
        return part_probabilities(w, part.source, NULL, 0, values_of(p, index));
    TRY(allocate_member(w, &part));
    if (p->what.goal == NULL)
        part.weights[p->what.state] = interval_point(1);
    APPEND(p->members, part, &w->task, w->error);
    for (size_t i = 0; i < law->input_count; i++) {
        if (!p->listed[law->unknowns[i]])
            APPEND(p->inputs, law->unknowns[i], &w->task, w->error);
        p->listed[law->unknowns[i]] = true;
    }
    return FMSS_OK;
}

static fmss_status prepare(probability *p)
{
    static const circuit NO_CIRCUIT = {.slot_count = 1};
    workspace *w = p->w;
    const compiled_system *system = p->system;
    const circuit *polynomial = p->what.goal != NULL ? p->what.goal->polynomial : &NO_CIRCUIT;
    TRY(unnormalized_open(system, polynomial, &w->task, &p->sums, w->error));
    if ((p->adjoints = circuit_adjoints(polynomial, &w->task)) == NULL)
        return OUT_OF_MEMORY(w->error);
    ALLOCATE(p->gradient, p->sums.first_state[system->parts.count], &w->task, w->error);
    ALLOCATE(p->listed, system->unknowns.count, &w->task, w->error);
    ALLOCATE(p->slopes, system->unknowns.count, &w->task, w->error);
    for (size_t c = 0; c < system->parts.count; c++)
        if (p->what.goal != NULL ? part_matters(&system->parts.items[c]) : c == p->what.component)
            TRY(add_component(p, c));
    return FMSS_OK;
}

fmss_status variable_of_probability(event what, variable *out)
{
    workspace *w = out->w;
    probability *p = NULL;
    ALLOCATE(p, 1, &w->task, w->error);
    *p = (probability){.w = w, .system = out->system, .what = what, .time = w->times.values[0]};
    TRY(prepare(p));
    bool integrated = w->integrator == FMSS_INTEGRATOR_CVODE && !isinf(p->time);
    for (size_t m = 0; m < p->members.count; m++)
        integrated = integrated || p->members.items[m].source->process.ages;
    out->input_count = p->inputs.count;
    out->inputs = p->inputs.items;
    out->precision = integrated ? CVODE_PRECISION : PRECISION;
    out->context = p;
    out->evaluate = evaluate;
    out->find_trends = find_trends;
    return FMSS_OK;
}
