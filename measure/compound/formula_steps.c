#include "measure/compound/formula_steps.h"

#include "expr/walk.h"
#include "measure/compound/rewards.h"
#include "ugf/outcomes.h"

enum {
    MOST_OUTCOMES = 400 /* Of each term. */
};

typedef LIST(expr) adequacy_list;

/* Adds the adequacy of each joint state of a term's system, unless those are too many, or its units
 * are still tied. */
static fmss_status add_outcomes(const measure_request *request, const compiled_system *of_term,
                                adequacy_list *all, bool *listed)
{
    compiled_system system;
    bool *kept = NULL;
    walk path = {.memory = request->memory};
    outcomes found;
    if (!(*listed = of_term->ties.groups.count == 0 || of_term->unjoined != NULL))
        return FMSS_OK;
    TRY(system_copy(of_term, request->memory, &system, request->error));
    ALLOCATE(kept, system.unknowns.count, request->memory, request->error);
    for (size_t u = 0; u < system.unknowns.count; u++)
        kept[u] = true;
    const outcomes_request wanted = {
        &system.pool,   system.performance, system.demand,  system.unknowns.count,
        system.numbers, MOST_OUTCOMES,      request->watch, kept};
    TRY(ugf_outcomes(&wanted, &found, request->error));
    *listed = found.count > 0;
    for (const outcome *one = found.items; *listed && one < found.items + found.count; one++) {
        expr adequacy = expression_binary(&system.pool, OP_MARGIN, one->performance, one->demand);
        TRY(walk_from(&path, &system.pool, adequacy, request->error));
        TRY(walk_rewrite(&path, &system.pool, &request->system->pool, NULL, NULL, &adequacy,
                         request->error));
        APPEND(*all, adequacy, request->memory, request->error);
    }
    return expression_status(&system.pool, system.where, request->error);
}

fmss_status formula_find_steps(const measure_request *request, const measure_formula *parts,
                               bool by_verdicts, const measure_steps **out)
{
    const compiled_system *system = request->system;
    measure_steps *steps = NULL;
    adequacy_list all = {0};
    system_reward meeting;
    trend *trends = NULL;
    bool any = false;
    for (size_t u = 0; u < system->unknowns.count; u++)
        any = any || system->unknowns.items[u].in_performance;
    *out = NULL;
    if (!any)
        return FMSS_OK;
    ALLOCATE(steps, 1, request->memory, request->error);
    TRY(reward_of_meeting(request, &meeting));
    TRY(reward_trends(request, meeting.by_thresholds.root, &trends));
    bool listed = by_verdicts && parts->own_count == 0;
    for (size_t t = 0; t < parts->term_count && listed; t++)
        TRY(add_outcomes(request, parts->terms[t]->system, &all, &listed));
    *steps = (measure_steps){.trends = trends,
                             .outcome_count = listed ? all.count : 0,
                             .outcomes = listed ? all.items : NULL};
    *out = steps;
    return FMSS_OK;
}
