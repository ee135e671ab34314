#include "analysis/importance/held_bounds.h"

#include "analysis/bound/bound.h"
#include "analysis/bound/change.h"
#include "markov/law.h"
#include "measure/compound/birnbaum.h"
#include "measure/compound/held.h"
#include "measure/compound/rewards.h"
#include "model/hold.h"
#include "solver/range.h"

/* The share of a held measure that a contrast may lose to its errors. */
static const double NOISE = 1e-9;

static const interval ONE = {1, 1};

/* ---- From the structure ---------------------------------------------------------------------- */

/* Whether no state of a part delivers more than `best`, or less than its first. */
static bool states_lie_between(const compiled_system *system, const system_part *part, size_t best)
{
    const interval least = expression_at(&system->pool, part->performance[0]).range;
    const interval most = expression_at(&system->pool, part->performance[best]).range;
    for (size_t s = 0; s < part->process.state_count; s++) {
        const interval own = expression_at(&system->pool, part->performance[s]).range;
        if ((s > 0 && own.low < least.high) || (s != best && own.high > most.low))
            return false;
    }
    return true;
}

static bool takes_supplies(const system_part *part)
{
    for (size_t s = 0; part->ties != NULL && s < part->process.state_count; s++)
        if (part->ties->crews[s] != NO_TIE || part->ties->stores[s] != NO_TIE)
            return true;
    return false;
}

/* A system that meets the demand in more states fails no sooner. It may well fail more often. A
 * sound unit may harm others that see it, a held one frees their crew, and a mild mode may keep a
 * unit from a graver one. */
static bool follows_structure(const subject_choice *list, failure_source subject)
{
    const importance_study *asked = list->asked;
    const compiled_system *system = asked->s->source;
    const system_part *part = &system->parts.items[subject.part];
    if (asked->kind == kind_of(FREQUENCY) || asked->has_divisor ||
        hold_is_seen(system, subject.part))
        return false;
    return holds_both(list->how) || (!takes_supplies(part) && subject.mode == ALL_MODES &&
                                     part->used && part->sound + 1 == part->process.state_count &&
                                     states_lie_between(system, part, part->sound));
}

fmss_status contrast_limits(subject_choice *list)
{
    const importance_study *asked = list->asked;
    const contrast how = list->how;
    measure_request request = importance_request(asked);
    compiled_system unjoined;
    const interval any = how.form == DIFFERENCE_OF
                             ? interval_subtract(asked->f->limits, asked->f->limits)
                         : how.form == RATIO_OF ? (interval){0, WHOLE_LINE.high}
                                                : (interval){WHOLE_LINE.low, 1};
    const double alike = how.form == RATIO_OF;
    const bool turns =
        ((how.of[UPPER] < how.of[LOWER]) != how.of_complement) != (how.form == SHARE_OF);
    system_reward earnings;
    trend *signs = NULL;
    interval *limits = NULL;
    TRY(system_copy(asked->s->source, request.memory, &unjoined, request.error));
    request.system = &unjoined;
    ALLOCATE(limits, list->total, request.memory, request.error);
    TRY((asked->kind->reward != NULL ? asked->kind->reward : reward_of_meeting)(&request,
                                                                                &earnings));
    TRY(birnbaum_signs(&request, earnings.earned.root, &signs));
    for (size_t c = 0; c < list->total; c++) {
        trend sign =
            follows_structure(list, list->subjects[c]) ? signs[list->subjects[c].part] : MIXED;
        sign = turns ? trend_reverse(sign) : sign;
        limits[c] = (interval){sign & FALLING ? any.low : alike, sign & RISING ? any.high : alike};
    }
    list->limits = limits;
    return FMSS_OK;
}

/* ---- From the held measures ------------------------------------------------------------------ */

/* What one subject's measures do not pass over a box. */
typedef struct held_ends {
    interval of[NEVER_FAILING + 1]; /* For each holding. */
    double
        chances[2]; /* That a single unit of two states is in its worst, at each bound; or NaN. */
} held_ends;

static void set_end(interval *ends, side end, double value)
{
    *(end == LOWER ? &ends->low : &ends->high) = value;
}

/* A direction that is proved holds whatever state any one unit is in. So one backward pass at a
 * monotone bound gives that bound for every held unit. */
static fmss_status read_pass(const subject_choice *list, scope over, held_ends *held)
{
    const measure *f = list->asked->f;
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
    for (size_t c = 0; c < list->total; c++)
        for (holding how = HELD_WORST; how <= NEVER_FAILING; how++)
            set_end(&held[c].of[how], over.end, whole);
    for (size_t i = 0; i < own->pass.polynomial->inputs.count; i++) {
        const circuit_input *input = &own->pass.polynomial->inputs.items[i];
        if (input->component >= list->component_count)
            continue;
        held_ends *ends = &held[input->component];
        const double *gains = pass_gains(&own->pass, own->pass.adjoints, input);
        const double rounding = (over.end == LOWER ? -1e-14 : 1e-14) * fabs(whole);
        const double best = whole + own->scale * gains[input->states.count - 1] + rounding;
        set_end(&ends->of[HELD_WORST], over.end, whole + own->scale * gains[0] + rounding);
        set_end(&ends->of[HELD_BEST], over.end, best);
        set_end(&ends->of[NEVER_FAILING], over.end, best);
        if (input->states.count == 2 && opened->witness == NULL)
            ends->chances[over.end] = own->pass.slots[input->states.first];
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

static fmss_status bound_held(const measure *f, scope over, bool is_small, interval *safe)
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
    set_end(safe, over.end, interval_clamp(*safe, found.safe));
    return FMSS_OK;
}

/* The system as it is has one bound for all subjects. */
static fmss_status bound_pairs(const subject_choice *list, const held_pair *pairs, scope over,
                               bool is_small, held_ends *held)
{
    interval usual = held->of[AS_IT_IS];
    if (!holds_both(list->how))
        TRY(bound_held(list->asked->f, over, is_small, &usual));
    for (size_t c = 0; c < list->total; c++) {
        held[c].of[AS_IT_IS] = usual;
        for (side end = LOWER; list->wanted[c] && end <= UPPER; end++)
            if (list->how.of[end] != AS_IT_IS)
                TRY(bound_held(pairs[c].in[end], over, is_small, &held[c].of[list->how.of[end]]));
    }
    return FMSS_OK;
}

static interval widened(interval a)
{
    return (interval){isinf(a.low) ? a.low : a.low - NOISE * fabs(a.low),
                      isinf(a.high) ? a.high : a.high + NOISE * fabs(a.high)};
}

/* Infinite mean times leave it NaN, which then narrows nothing. */
static interval within(interval a, interval limits)
{
    return isnan(a.low) ? limits
                        : (interval){interval_clamp(limits, a.low), interval_clamp(limits, a.high)};
}

static interval contrast_between(contrast how, const held_ends *held)
{
    return contrast_range(
        how, (interval[]){widened(held->of[how.of[LOWER]]), widened(held->of[how.of[UPPER]])});
}

/* With q the chance of the worst state, the measure is (1 - q) best + q worst. That puts the small
 * factor q outside the doubt of the two. */
static interval contrast_by_chance(contrast how, const held_ends *held)
{
    const interval q = widened(
        interval_hull(interval_point(held->chances[LOWER]), interval_point(held->chances[UPPER])));
    const interval rise =
        contrast_between((contrast){.form = how.form == DIFFERENCE_OF ? DIFFERENCE_OF : RATIO_OF,
                                    .of = {HELD_BEST, HELD_WORST}},
                         held);
    if (isnan(held->chances[LOWER] + held->chances[UPPER] + rise.low) || holds_both(how))
        return WHOLE_LINE;
    if (how.form == DIFFERENCE_OF)
        return interval_multiply(how.of[UPPER] == AS_IT_IS ? q : interval_negate(q), rise);
    if (how.of[UPPER] == HELD_WORST)
        return interval_divide(ONE,
                               interval_add(q, interval_divide(interval_subtract(ONE, q), rise)));
    const interval excess = interval_multiply(q, interval_subtract(rise, ONE));
    if (how.form == RATIO_OF || !(excess.low > -1))
        return how.form == RATIO_OF ? interval_add(ONE, excess) : WHOLE_LINE;
    return (interval){1 / (1 + 1 / excess.low), 1 / (1 + 1 / excess.high)};
}

static bool is_near(double safe, double attained, double tolerance)
{
    return safe == attained ||
           (isfinite(attained) && fabs(safe - attained) <= tolerance * fabs(attained));
}

static void set_safe_ends(const fmss_query *query, interval safe, cell *own)
{
    own->has_safe_ends = true;
    own->safe = safe;
    if (own->caveats == SEARCHED && query->optimizer == FMSS_OPTIMIZER_AUTO &&
        is_near(safe.low, own->range.low, query->tolerance) &&
        is_near(safe.high, own->range.high, query->tolerance))
        own->caveats = PROVED;
}

typedef struct narrowing_job {
    const subject_choice *list;
    const held_pair *pairs;
    bool is_small;
    const grid *cells;
} narrowing_job;

static fmss_status find_held_ends(const narrowing_job *job, scope over, held_ends **out)
{
    const importance_study *asked = job->list->asked;
    interval limits = asked->f->limits;
    if (asked->kind == kind_of(FREQUENCY))
        TRY(limit_frequency(asked->system, over, &limits.high));
    ALLOCATE(*out, job->list->total, over.memory, over.w->error);
    for (size_t c = 0; c < job->list->total; c++)
        (*out)[c] = (held_ends){{limits, limits, limits, limits}, {NAN, NAN}};
    for (over.end = LOWER; over.end <= UPPER; over.end++)
        TRY(job->pairs == NULL ? read_pass(job->list, over, *out)
                               : bound_pairs(job->list, job->pairs, over, job->is_small, *out));
    return FMSS_OK;
}

/* A box that rests on a search gives no safe ends. */
static fmss_status narrow_cells(workspace *w, void *context, size_t index)
{
    const narrowing_job *job = context;
    const subject_choice *list = job->list;
    const study *s = list->asked->s;
    const size_t time = index / job->cells->level_count;
    const size_t level = index % job->cells->level_count;
    held_ends *held = NULL;
    box_cut cut;
    TRY(boxes_cut(&s->cuts, time, level, &w->task, &cut, w->error));
    TRY(workspace_set_times(w, axis_part(s->cuts.times, time, 1)));
    for (size_t c = 0; c < list->total && !(cut.all_caveats & SEARCHED); c++) {
        cell *own = grid_at(job->cells, c, time, level);
        if (!list->wanted[c] || !(own->caveats & SEARCHED))
            continue;
        if (held == NULL)
            TRY(find_held_ends(job, (scope){w, cut.box, LOWER, &w->task}, &held));
        interval safe = within(cell_safe_ends(own), list->limits[c]);
        interval by_change = WHOLE_LINE;
        arena_reset(&w->opened);
        if (job->pairs != NULL && job->pairs[c].change != NULL)
            TRY(change_enclose(w, job->pairs[c].change, cut.box, bound_measure, &w->opened,
                               &by_change));
        safe = within(by_change, safe);
        safe = within(contrast_between(list->how, &held[c]), safe);
        set_safe_ends(s->query, within(contrast_by_chance(list->how, &held[c]), safe), own);
    }
    return FMSS_OK;
}

fmss_status contrast_narrow(const subject_choice *list, const held_pair *pairs, bool is_small,
                            const grid *cells)
{
    narrowing_job job = {list, pairs, is_small, cells};
    return team_run(&list->asked->s->threads, cells->time_count * cells->level_count, 0.1,
                    narrow_cells, &job);
}
