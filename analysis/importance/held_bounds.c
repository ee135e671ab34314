#include "analysis/importance/held_bounds.h"

#include "analysis/bound/bound.h"
#include "markov/law.h"
#include "measure/compound/held.h"
#include "measure/compound/rewards.h"
#include "model/hold.h"
#include "solver/range.h"

/* The share of a held measure that the difference may lose to its errors. */
static const double NOISE = 1e-9;

static interval within(interval a, interval limits)
{
    return (interval){interval_clamp(limits, a.low), interval_clamp(limits, a.high)};
}

/* ---- From the structure ---------------------------------------------------------------------- */

/* A system that meets the demand in more states fails no sooner. It may well fail more often.
 * And a sound unit may harm others that see it. */
fmss_status birnbaum_limits(const importance_study *asked, interval **out)
{
    measure_request request = importance_request(asked);
    compiled_system unjoined;
    const measure_kind *kind = asked->kind;
    const interval any = interval_subtract(asked->f->limits, asked->f->limits);
    system_reward earnings;
    trend *signs = NULL;
    TRY(system_copy(asked->s->source, request.memory, &unjoined, request.error));
    request.system = &unjoined;
    ALLOCATE(*out, unjoined.parts.count, request.memory, request.error);
    TRY((kind->reward != NULL ? kind->reward : reward_of_meeting)(&request, &earnings));
    TRY(birnbaum_signs(&request, earnings.earned.root, &signs));
    for (size_t c = 0; c < unjoined.parts.count; c++) {
        const trend sign =
            kind == kind_of(FREQUENCY) || hold_is_seen(&unjoined, c) ? MIXED : signs[c];
        (*out)[c] = (interval){sign & FALLING ? any.low : 0, sign & RISING ? any.high : 0};
    }
    return FMSS_OK;
}

/* ---- From the held measures ------------------------------------------------------------------ */

/* For each state that a part is held in, and each end. */
typedef struct held_ends {
    double of[2][2];
} held_ends;

/* A direction that is proved holds whatever state any one unit is in. So one backward pass at a
 * monotone bound gives that bound for every held unit. */
static fmss_status read_pass(const measure *f, scope over, held_ends *held)
{
    const compiled_system *system = f->system;
    const bound_request request = {f, over.box, .end = over.end, .witnesses = over.memory};
    evaluator *opened = NULL;
    extremum found;
    double *point = NULL;
    double whole = 0;
    TRY(bound_measure(over.w, &request, over.memory, &found, &opened));
    if (!found.monotone)
        return FMSS_OK;
    ALLOCATE(point, system->unknowns.count, over.memory, over.w->error);
    for (size_t u = 0; u < system->unknowns.count; u++)
        point[u] = over.box[u].low;
    go_to_witness(&found, point);
    TRY(opened->move(opened, point, 0));
    TRY(evaluator_end(opened, 0, &whole));
    expectation_evaluator *own = as_expectation(opened);
    TRY(pass_differentiate(&own->pass, &own->composed.goal));
    for (size_t c = 0; c < system->parts.count; c++)
        held[c].of[LOWER][over.end] = held[c].of[UPPER][over.end] = whole;
    for (size_t i = 0; i < own->pass.polynomial->inputs.count; i++) {
        const circuit_input *input = &own->pass.polynomial->inputs.items[i];
        const double *gains = pass_gains(&own->pass, own->pass.adjoints, input);
        held[input->component].of[LOWER][over.end] += own->scale * gains[0];
        held[input->component].of[UPPER][over.end] += own->scale * gains[input->states.count - 1];
    }
    return FMSS_OK;
}

/* A system fails no more often than its units move, which only the rates of a chain tell. */
static fmss_status limit_frequency(const compiled_system *system, scope over, double *most)
{
    *most = 0;
    for (size_t c = 0; c < system->parts.count; c++) {
        const system_part *part = &system->parts.items[c];
        const tape *law = &part->process.law;
        interval *box = NULL;
        interval *rates = NULL;
        if (part->ties != NULL || !process_is_chain(&part->process))
            *most = WHOLE_LINE.high;
        if (!part_matters(part) || isinf(*most))
            continue;
        TRY(tape_box(law, over.box, over.memory, &box, over.w->error));
        ALLOCATE(rates, law->output_count + law->scratch_size, over.memory, over.w->error);
        chain_enclose_law(&part->process, box, rates + law->output_count, rates);
        for (size_t k = 0; k < part->process.transition_count; k++)
            *most += (double)part->count * rates[k].high;
    }
    return FMSS_OK;
}

static fmss_status bound_held(const measure *f, scope over, bool is_small, double *safe)
{
    workspace *w = over.w;
    bound_request request = {f, over.box, .end = over.end, .depth = PIN_ONLY, .one_of_many = true};
    extremum found = {.monotone = false};
    arena_reset(&w->opened);
    if (!is_small && f->steps == NULL)
        TRY(bound_measure(w, &request, &w->opened, &found, NULL));
    if (!is_small && !found.monotone)
        return FMSS_OK;
    request.depth = SAFE_END;
    TRY(bound_measure(w, &request, &w->opened, &found, NULL));
    *safe = over.end == LOWER ? greater(*safe, found.safe) : lesser(*safe, found.safe);
    return FMSS_OK;
}

/* Infinite mean times leave an end NaN, which then narrows nothing. */
interval held_difference(interval best, interval worst, interval limits)
{
    const double low = best.low - worst.high;
    const double high = best.high - worst.low;
    const double below = isinf(low) ? 0 : NOISE * (fabs(best.low) + fabs(worst.high));
    const double above = isinf(high) ? 0 : NOISE * (fabs(best.high) + fabs(worst.low));
    return within(
        (interval){isnan(low) ? limits.low : low - below, isnan(high) ? limits.high : high + above},
        limits);
}

static interval ends_of(const held_ends *held, side state)
{
    return (interval){held->of[state][LOWER], held->of[state][UPPER]};
}

fmss_status birnbaum_narrow(const importance_study *asked, const held_pair *pairs, scope over,
                            bool is_small, size_t count, interval *safe)
{
    const compiled_system *system = asked->system;
    interval limits = asked->f->limits;
    const bool by_pass = pairs == NULL;
    held_ends *held = NULL;
    if (asked->kind == kind_of(FREQUENCY))
        TRY(limit_frequency(system, over, &limits.high));
    ALLOCATE(held, system->parts.count, over.memory, over.w->error);
    for (size_t c = 0; c < system->parts.count; c++)
        held[c] = (held_ends){{{limits.low, limits.high}, {limits.low, limits.high}}};
    for (over.end = LOWER; over.end <= UPPER; over.end++) {
        if (by_pass)
            TRY(read_pass(asked->f, over, held));
        for (size_t c = 0; !by_pass && c < count; c++)
            for (side state = LOWER; pairs[c].in[LOWER] != NULL && state <= UPPER; state++)
                TRY(bound_held(pairs[c].in[state], over, is_small, &held[c].of[state][over.end]));
    }
    for (size_t c = 0; c < count; c++)
        safe[c] = held_difference(ends_of(&held[c], UPPER), ends_of(&held[c], LOWER), safe[c]);
    return FMSS_OK;
}
