/* Finds the best design that a model's plan allows, or judges the model as it stands. */
#include "analysis/fallback.h"
#include "analysis/planner/design_problem.h"
#include "analysis/planner/periods.h"
#include "analysis/planner/plan_rows.h"

static fmss_status search(const analysis_job *job, const design_problem *planning,
                          best_designs *leaders)
{
    team threads = {job->query->threads, team_is_brief(job->system, 1), job->watch,
                    .error = job->error};
    const fmss_status status = find_best_designs(&threads, planning, job->memory, leaders);
    team_close(&threads);
    if (status != FMSS_OK || leaders->flaw == NULL)
        return status;
    if (!is_better(leaders->best.worth, NO_MERIT))
        return REFUSE(job->error, planning->where,
                      "the model is valid for no design that was tried: %s", leaders->flaw);
    return warn(&job->results->notes, job->error, planning->where,
                "designs for which the model is not valid are left out: %s", leaders->flaw);
}

static fmss_status decide(const analysis_job *job)
{
    design_problem planning;
    best_designs leaders = {.runner_up.worth = NO_MERIT, .proved = true, .unproved = NO_MERIT};
    TRY(design_problem_make(job->model, job->system, job->query, job->memory, &planning,
                            job->error));
    TRY(list_periodic_values(&planning, &job->results->notes, job->memory, job->error));
    if (planning.decision_count > 0)
        TRY(search(job, &planning, &leaders));
    leaders.proved = leaders.proved && !planning.thins_ranges;
    return add_plan_rows(job, &planning, &leaders);
}

static fmss_status run_plan(const analysis_job *job)
{
    job->results->period_count = job->system->period_count;
    job->results->period_length = job->system->period_length;
    return with_fallback(job, decide, false);
}

fmss_status fmss_plan(const fmss_model *model, const fmss_query *query, fmss_results **results,
                      fmss_error *error)
{
    REQUIRE(results, error);
    *results = NULL;
    REQUIRE(model, error);
    TRY(query_refuse_difference(query, error));
    return results_make(model, query, run_plan, results, error);
}

bool fmss_results_met(const fmss_results *results)
{
    for (size_t i = 0; results != NULL && i < results->plans.count; i++)
        if (!results->plans.items[i].met)
            return false;
    return results != NULL;
}
