/* Finds the best design that a model's plan allows, or judges the model as it stands. */
#include "analysis/planner/plan_rows.h"

static fmss_status search(study *s, const design_problem *planning, best_designs *leaders)
{
    TRY(find_best_designs(s, planning, leaders));
    if (leaders->flaw == NULL)
        return FMSS_OK;
    if (!is_better(leaders->best.worth, NO_MERIT))
        return REFUSE(s->error, planning->where,
                      "the model is valid for no design that was tried: %s", leaders->flaw);
    return warn(&s->results->notes, s->error, planning->where,
                "designs for which the model is not valid are left out: %s", leaders->flaw);
}

static fmss_status decide(study *s, const fmss_model *model)
{
    design_problem planning;
    best_designs leaders = {.runner_up.worth = NO_MERIT, .proved = true};
    TRY(design_problem_make(model, s->system, s->query, s->memory, &planning, s->error));
    TRY(study_open(s));
    if (planning.decision_count > 0)
        TRY(search(s, &planning, &leaders));
    return add_plan_rows(s, &planning, &leaders);
}

static fmss_status run_plan(const fmss_model *model, compiled_system *bound,
                            const fmss_query *query, fmss_results *results, arena *memory,
                            fmss_error *error)
{
    monitor watch = {.report = query->progress, .context = query->progress_context};
    fmss_error cause; /* Refusals that lead nowhere must not reach the caller's. */
    study s = {.system = bound,
               .query = query,
               .results = results,
               .memory = memory,
               .watch = &watch,
               .error = &cause};
    results->period_count = bound->period_count;
    results->period_length = bound->period_length;
    const fmss_status status = decide(&s, model);
    study_close(&s);
    if (status != FMSS_OK && error != NULL)
        *error = cause;
    return status;
}

fmss_status fmss_plan(const fmss_model *model, const fmss_query *query, fmss_results **results,
                      fmss_error *error)
{
    REQUIRE(results, error);
    *results = NULL;
    REQUIRE(model, error);
    return results_make(model, query, run_plan, results, error);
}

bool fmss_results_met(const fmss_results *results)
{
    for (size_t i = 0; results != NULL && i < results->plans.count; i++)
        if (!results->plans.items[i].met)
            return false;
    return results != NULL;
}
