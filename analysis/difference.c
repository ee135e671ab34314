#include "analysis/difference.h"

#include "analysis/assignments.h"
#include "analysis/bound/sweep.h"
#include "expr/walk.h"
#include "measure/compound/formula.h"
#include "measure/compound/rewards.h"
#include "model/comparison.h"
#include "ugf/outcomes.h"

enum {
    MOST_OUTCOMES = 400 /* Of each case. */
};

/* The scenario, and then the base case. */
typedef struct case_pair {
    study *cases[2];
    compiled_system both;
    const measure *terms[2]; /* The difference is the first less the second. */
} case_pair;

/* Checks the base case, and joins its groups, as was done for the scenario. The next measure and
 * the levels of a mean start from there. */
static fmss_status prepare_base(study *s, assignment wanted, study **out)
{
    fmss_query *query = NULL;
    assignment_list list;
    ALLOCATE(*out, 1, s->memory, s->error);
    ALLOCATE(query, 1, s->memory, s->error);
    *query = query_narrowed(s->query, wanted.quantity, wanted.way);
    query->window = kind_of(wanted.quantity)->over_time ? query->window : 0;
    **out = (study){s->system.base, query, s->notes, s->memory, .error = s->error};
    TRY(study_open(*out, s->threads.watch));
    s->system.base = &(*out)->system;
    return assignments_make(*out, &list);
}

/* A gain in availability is a fall in unavailability, which keeps its digits. */
static fmss_status make_terms(case_pair *pair, measure_id quantity)
{
    const measure_id made = quantity == AVAILABILITY        ? UNAVAILABILITY
                            : quantity == MEAN_AVAILABILITY ? MEAN_UNAVAILABILITY
                                                            : quantity;
    for (size_t c = 0; c < 2; c++) {
        const measure_request request = study_request(pair->cases[c]);
        TRY(measure_make(kind_of(made), &request, &pair->terms[made == quantity ? c : 1 - c]));
    }
    return FMSS_OK;
}

/* ---- Fuzzy performances ---------------------------------------------------------------------- */

typedef LIST(expr) adequacy_list;

static bool keep_node(void *context, expr e, expression_node node, expr *image)
{
    (void)context, (void)e, (void)node, (void)image;
    return false;
}

/* Adds the adequacy of each joint state of one case, unless those are too many. */
static fmss_status add_outcomes(case_pair *pair, study *s, adequacy_list *all, bool *listed)
{
    compiled_system *system = &s->system;
    bool *kept = NULL;
    walk path = {.memory = s->memory};
    outcomes found;
    ALLOCATE(kept, system->unknowns.count, s->memory, s->error);
    for (size_t u = 0; u < system->unknowns.count; u++)
        kept[u] = true;
    const outcomes_request request = {
        &system->pool,   system->performance, system->demand,   system->unknowns.count,
        system->numbers, MOST_OUTCOMES,       s->threads.watch, kept};
    TRY(ugf_outcomes(&request, &found, s->error));
    *listed = found.count > 0;
    for (const outcome *one = found.items; *listed && one < found.items + found.count; one++) {
        expr adequacy = expression_binary(&system->pool, OP_MARGIN, one->performance, one->demand);
        TRY(walk_from(&path, &system->pool, adequacy, s->error));
        TRY(walk_rewrite(&path, &system->pool, &pair->both.pool, keep_node, NULL, &adequacy,
                         s->error));
        APPEND(*all, adequacy, s->memory, s->error);
    }
    return expression_status(&system->pool, system->where, s->error);
}

/* With these, the bound gives both terms the same performances. */
static fmss_status find_steps(case_pair *pair, const measure_kind *kind, const measure_steps **out)
{
    study *s = pair->cases[0];
    const measure_request request = study_request(s);
    measure_steps *steps = NULL;
    adequacy_list all = {0};
    system_reward meeting;
    trend *trends = NULL;
    bool listed = !kind->continuous;
    ALLOCATE(steps, 1, s->memory, s->error);
    TRY(reward_of_meeting(&request, &meeting));
    TRY(reward_trends(&request, meeting.by_thresholds.root, &trends));
    for (size_t c = 0; c < 2 && listed; c++)
        TRY(add_outcomes(pair, pair->cases[c], &all, &listed));
    *steps = (measure_steps){.trends = trends,
                             .outcome_count = listed ? all.count : 0,
                             .outcomes = listed ? all.items : NULL};
    *out = steps;
    return FMSS_OK;
}

static bool has_fuzzy_performances(const compiled_system *system)
{
    for (size_t u = 0; u < system->unknowns.count; u++)
        if (system->unknowns.items[u].in_performance)
            return true;
    return false;
}

static fmss_status make_difference(case_pair *pair, const measure_kind *kind, const measure **out)
{
    measure_request request = study_request(pair->cases[0]);
    request.system = &pair->both;
    const measure_steps *steps = NULL;
    TRY(difference_make(&request, pair->terms[0], pair->terms[1], out));
    if (!has_fuzzy_performances(&pair->both))
        return FMSS_OK;
    TRY(find_steps(pair, kind, &steps));
    return formula_with_steps(&request, *out, steps, out);
}

/* ---- The bounds ------------------------------------------------------------------------------ */

static fmss_status bound_all(const case_pair *pair, const measure *f, bool with_witnesses,
                             grid *out)
{
    study *s = pair->cases[0];
    box_table cuts = s->cuts;
    cuts.system = &pair->both;
    const sweep job = {.cuts = &cuts,
                       .level_count = s->query->levels.count,
                       .measure_count = 1,
                       .measures = &f,
                       .depth = s->query->attained_only ? ATTAINED_END : SAFE_END,
                       .with_witnesses = with_witnesses,
                       .share = 0.9,
                       .cancel = f->formula != NULL};
    return sweep_into_grid(job, &s->threads, s->memory, out);
}

/* Where a proof has run out, the two terms may still say more on their own. */
static fmss_status narrow_safe_ends(const case_pair *pair, const grid *bounds)
{
    grid apart[2] = {0};
    for (size_t i = 0; i < grid_size(bounds); i++) {
        cell *own = &bounds->cells[i];
        if (!(own->caveats & SEARCHED) || !own->has_safe_ends)
            continue;
        for (size_t t = 0; t < 2 && apart[t].cells == NULL; t++)
            TRY(bound_all(pair, pair->terms[t], false, &apart[t]));
        const interval wide = interval_subtract(cell_safe_ends(&apart[0].cells[i]),
                                                cell_safe_ends(&apart[1].cells[i]));
        own->safe = (interval){fmax(own->safe.low, wide.low), fmin(own->safe.high, wide.high)};
    }
    return FMSS_OK;
}

fmss_status difference_answer(study *s, assignment wanted, answer *out)
{
    case_pair *pair = NULL;
    const measure *f = NULL;
    grid bounds;
    ALLOCATE(pair, 1, s->memory, s->error);
    pair->cases[0] = s;
    TRY(prepare_base(s, wanted, &pair->cases[1]));
    TRY(cases_unite((compiled_system *const[]){&s->system, &pair->cases[1]->system}, s->memory,
                    &pair->both, s->error));
    TRY(make_terms(pair, wanted.quantity));
    if (s->system.is_like_base) {
        out->has_mean = true;
        TRY(study_grid(s, 1, s->query->levels.count, &bounds));
        return answer_for_system(s, &bounds, out);
    }
    TRY(make_difference(pair, kind_of(wanted.quantity), &f));
    TRY(bound_all(pair, f, s->query->explain, &bounds));
    TRY(narrow_safe_ends(pair, &bounds));
    return answer_for_system(s, &bounds, out);
}
