#include "analysis/state_bounds.h"

#include "analysis/bound/sweep.h"
#include "measure/compound/expectation.h"
#include "measure/compound/rewards.h"
#include "ugf/dominance.h"

enum {
    SAMPLED_CASES = 5
};

/* In products, of which a core does about 3e9 a second. */
static const double QUICK_WORK = 1.2e9;
static const double QUICK_WORK_A_TIME = 4e6;
static const double FAR_MORE = 10;

static fmss_status bound_measures(study *s, size_t count, const measure **measures, bool as_terms,
                                  grid *out)
{
    const sweep job = {&s->cuts,          s->cuts.levels.count, count, measures, SAFE_END,
                       s->query->explain, .share = 0.9,         true,  as_terms};
    return sweep_into_grid(job, &s->threads, s->memory, out);
}

/* Where the laws are crisp, one pass gives all of a circuit's events. Else each has its own ends.
 */
static fmss_status bound_events(study *s, size_t count, const objective *events, size_t width,
                                bool as_terms, grid *out)
{
    const measure_request request = study_request(s);
    const measure **measures = NULL;
    ALLOCATE(measures, count / width, s->memory, s->error);
    for (size_t i = 0; i < count / width; i++)
        TRY(probabilities_make(&request, width, events + i * width, &measures[i]));
    return bound_measures(s, count / width, measures, as_terms, out);
}

static fmss_status rank_event(workspace *w, void *context, size_t index)
{
    return objective_rank((objective *)context + index, &w->kept, &w->scratch, w->error);
}

fmss_status states_bound(study *s, partition *sets, bool as_terms, const grid **out)
{
    const bool fuzzy = has_fuzzy_laws(&s->system);
    if (s->states->cases.count == s->states->states.count)
        sets = &s->states->states;
    *out = &sets->bounds;
    if (sets->bounds.cells != NULL && (as_terms || !sets->are_terms))
        return FMSS_OK;
    sets->are_terms = as_terms && has_large_chain(&s->system);
    if (fuzzy && sets->probabilities[0].ranks == NULL)
        TRY(team_run(&s->threads, sets->count, 0.01, rank_event, sets->probabilities));
    return bound_events(s, sets->count, sets->probabilities, fuzzy ? 1 : sets->count,
                        sets->are_terms, &sets->bounds);
}

/* ---- The states of the parts ----------------------------------------------------------------- */

static bool can_solve(const study *s, const system_part *part)
{
    for (size_t i = 0; process_is_timed(&part->process) && i < s->cuts.times.count; i++)
        if (s->cuts.times.values[i] == FMSS_STEADY)
            return false;
    return true;
}

bool lists_states(const study *s, const system_part *part)
{
    if (part->ties != NULL)
        return part->count > 0 && s->system.ties.groups.items[part->ties->group].used;
    return !part->is_demand && part->joins == NULL && can_solve(s, part);
}

/* The probability of one state of one unit, as a circuit with no gates. */
typedef struct lone_state {
    circuit polynomial;
    circuit_input input;
    uint32_t slot;
    const double *ranks;
} lone_state;

static fmss_status lone_event(study *s, size_t index, uint32_t state, objective *out)
{
    static const double ONE = 1;
    static const circuit NOTHING = {.slot_count = 1};
    const system_part *part = &s->system.parts.items[index];
    const uint32_t count = (uint32_t)part->process.state_count;
    lone_state *lone = NULL;
    double *ranks = NULL;
    *out = (objective){.polynomial = &NOTHING};
    if (!can_solve(s, part) || part->ties != NULL)
        return FMSS_OK;
    ALLOCATE(lone, 1, s->memory, s->error);
    ALLOCATE(ranks, part->process.law.input_count > 0 ? count : 0, s->memory, s->error);
    if (part->process.law.input_count > 0)
        ranks[state] = 1;
    *lone = (lone_state){{.slot_count = 1 + count, .inputs = {&lone->input, 1, 1}},
                         {index, 1, {1, count}},
                         1 + state,
                         ranks};
    *out = (objective){&lone->polynomial, 1, &lone->slot, &ONE, &lone->ranks};
    return FMSS_OK;
}

/* Of a part in a group: the mean share of its units that are in the state. */
static fmss_status member_state(study *s, size_t index, size_t state, const measure **out)
{
    const system_part *part = &s->source->parts.items[index];
    const size_t waits = part->ties->stands_by;
    const size_t count = waits + part->process.state_count;
    measure_request request = study_request(s);
    expr *shares = NULL;
    system_reward earnings;
    ALLOCATE(request.system, 1, s->memory, s->error);
    ALLOCATE(shares, count + part->count, s->memory, s->error);
    TRY(system_copy(s->source, s->memory, request.system, s->error));
    expression_pool *pool = &request.system->pool;
    for (size_t i = 0; i < count; i++)
        shares[i] = expression_constant(pool, (i < waits ? part->ties->best : i - waits) == state);
    for (size_t copy = 0; copy < part->count; copy++)
        shares[count + copy] = expression_unit(pool, index, copy, count, shares);
    request.system->performance = expression_apply(pool, OP_SUM, 0, part->count, shares + count);
    request.system->demand = expression_constant(pool, 0);
    TRY(study_join(s, request.system));
    TRY(reward_of_performance(&request, &earnings));
    earnings.scale = 1 / (double)part->count;
    return expectation_make(&request, &earnings, out);
}

fmss_status part_states_bound(study *s, bool with_members, const grid **out)
{
    const measure_request request = study_request(s);
    LIST(const measure *) measures = {0};
    *out = &s->states->of_parts;
    if (s->states->of_parts.cells != NULL && s->system.unjoined == NULL)
        return FMSS_OK;
    for (size_t c = 0; c < s->system.parts.count; c++) {
        const system_part *part = &s->system.parts.items[c];
        for (uint32_t state = 0; state < part->process.state_count; state++) {
            objective *event = NULL;
            const measure *f = NULL;
            ALLOCATE(event, 1, s->memory, s->error);
            TRY(lone_event(s, c, state, event));
            TRY(with_members && part->ties != NULL && lists_states(s, part)
                    ? member_state(s, c, state, &f)
                    : probabilities_make(&request, 1, event, &f));
            APPEND(measures, f, s->memory, s->error);
        }
    }
    return bound_measures(s, measures.count, measures.items, false, &s->states->of_parts);
}

/* ---- The work -------------------------------------------------------------------------------- */

/* Of both ends over the supports, at all the times and at the levels of an index. */
static fmss_status work_of(study *s, workspace *w, const measure *f, double *out)
{
    interval *box = NULL;
    ALLOCATE(box, s->system.unknowns.count, &w->task, s->error);
    for (size_t u = 0; u < s->system.unknowns.count; u++)
        box[u] = s->system.numbers[u].support;
    TRY(workspace_set_times(w, s->cuts.times));
    TRY(bound_work(w, &(bound_request){f, box, .depth = ATTAINED_END}, &w->task, out));
    *out *= 2 * (double)tenths().count;
    return FMSS_OK;
}

/* A few cases stand for all. */
static fmss_status work_of_cases(study *s, double *out)
{
    const size_t count = s->states->cases.count;
    const size_t sampled = count < SAMPLED_CASES ? count : SAMPLED_CASES;
    *out = 0;
    for (size_t i = 0; i < sampled; i++) {
        workspace *w = team_own(&s->threads);
        const measure_request once = {&s->system, .memory = &w->task, .error = s->error};
        objective event = s->states->cases.probabilities[(2 * i + 1) * count / (2 * sampled)];
        const measure *f = NULL;
        double work = 0;
        TRY(objective_rank(&event, &w->task, &w->scratch, s->error));
        TRY(probabilities_make(&once, 1, &event, &f));
        TRY(work_of(s, w, f, &work));
        *out += work * (double)count / (double)sampled;
    }
    return FMSS_OK;
}

fmss_status states_are_affordable(study *s, bool *out)
{
    measure_request request = study_request(s);
    const measure *availability = NULL;
    double of_cases = 0;
    double of_extension = 0;
    if (has_fuzzy_laws(&s->system))
        TRY(work_of_cases(s, &of_cases));
    *out = of_cases <= QUICK_WORK + QUICK_WORK_A_TIME * (double)s->cuts.times.count;
    if (*out)
        return FMSS_OK;
    request.uses = 0;
    TRY(measure_make(kind_of(AVAILABILITY), &request, &availability));
    TRY(work_of(s, team_own(&s->threads), availability, &of_extension));
    *out = of_cases <= FAR_MORE * of_extension;
    return FMSS_OK;
}
