#include "analysis/results.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/query.h"
#include "base/host.h"
#include "model/comparison.h"

static fmss_status copy_label(const analysis_job *job, const char *label, const char **out)
{
    *out = label == NULL ? NULL : arena_copy(&job->results->memory, label, strlen(label) + 1, 1);
    return label != NULL && *out == NULL ? OUT_OF_MEMORY(job->error) : FMSS_OK;
}

static void note_periods(fmss_results *results, const compiled_system *system, bool is_first)
{
    if (is_first) {
        results->period_count = system->period_count;
        results->period_length = system->period_length;
    } else if (results->period_count != system->period_count ||
               results->period_length != system->period_length) {
        results->period_count = 0;
    }
}

static fmss_status analyse(const analysis_job *job, analysis run, const scenario *changes)
{
    fmss_results *results = job->results;
    const size_t first_row = results->rows.count;
    const char *name = "base";
    if (changes != NULL)
        TRY(copy_label(job, changes->name, &name));
    const fmss_status status = run(job);
    if (status != FMSS_OK)
        return changes == NULL ? status : scenario_blame(changes, NOWHERE, status, job->error);
    for (size_t i = first_row; i < results->rows.count; i++)
        results->rows.items[i].scenario = name;
    return FMSS_OK;
}

static fmss_status run_scenario(analysis_job job, analysis run, const scenario *changes,
                                bool is_first)
{
    arena memory = {0};
    variant changed = {0};
    monitor watch = monitor_within(job.watch);
    fmss_status status = scenario_bind(job.model, changes, &memory, &job.results->notes, &watch,
                                       &changed, job.error);
    if (status == FMSS_OK && job.query->difference)
        status = comparison_compile(job.model, changed.model, changes, &memory, &watch,
                                    &changed.bound, job.error);
    if (status == FMSS_OK) {
        note_periods(job.results, changed.bound, is_first);
        job = (analysis_job){changed.model, changed.bound, job.query, job.results,
                             &watch,        &memory,       job.error};
        status = analyse(&job, run, changes);
    }
    fmss_model_free(changed.owned);
    arena_free(&memory);
    return status;
}

/* The base case has no difference of its own. */
static fmss_status drop_base(const analysis_job *job, scenario_list *scenarios)
{
    size_t kept = 0;
    for (size_t i = 0; i < scenarios->count; i++)
        if (scenarios->items[i] != NULL)
            scenarios->items[kept++] = scenarios->items[i];
    scenarios->count = kept;
    if (kept > 0)
        return FMSS_OK;
    const fmss_model *model = job->model;
    return REFUSE(job->error, place_in(model->file, NO_POSITION),
                  "--difference needs a scenario to compare with the base case; %s%s",
                  model->scenarios.count == 0 ? "the model has none under \"scenarios\""
                                              : "name one, as in --scenario ",
                  model->scenarios.count == 0 ? "" : model->scenarios.items[0].name);
}

static fmss_status run_scenarios(const analysis_job *job, analysis run)
{
    fmss_results *results = job->results;
    scenario_list scenarios = {0};
    TRY(copy_label(job, job->model->name, &results->name));
    TRY(copy_label(job, job->model->time_unit, &results->time_unit));
    TRY(copy_label(job, job->model->performance_unit, &results->performance_unit));
    TRY(scenarios_named(job->model, job->query->scenarios.count, job->query->scenarios.items,
                        &results->memory, &scenarios, job->error));
    TRY(job->query->difference ? drop_base(job, &scenarios) : FMSS_OK);
    results->window = job->query->window;
    monitor_stage(job->watch, 1, scenarios.count);
    for (size_t i = 0; i < scenarios.count; i++) {
        TRY(run_scenario(*job, run, scenarios.items[i], i == 0));
        monitor_step(job->watch);
    }
    return monitor_finish(job->watch, job->error);
}

fmss_status results_make(const fmss_model *model, const fmss_query *query, analysis run,
                         fmss_results **out, fmss_error *error)
{
    ENTER_LIBRARY();
    fmss_results *results = calloc(1, sizeof *results);
    if (results == NULL)
        return OUT_OF_MEMORY(error);
    results->notes.memory = &results->memory;
    const fmss_query usual = query_default();
    query = query == NULL ? &usual : query;
    host_callback listener = {
        .host = &host, .progress = query->progress, .context = query->progress_context};
    monitor watch = {.report = query->progress == NULL ? NULL : host_report, .context = &listener};
    fmss_status status =
        run_scenarios(&(analysis_job){model, NULL, query, results, &watch, NULL, error}, run);

    /* Work that was cut short may have ended in any way. */
    if (listener.cancelled)
        status = FAIL(error, FMSS_CANCELLED, "cancelled");
    if (status == FMSS_OK)
        *out = results;
    else
        fmss_results_free(results);
    return status;
}

void fmss_results_free(fmss_results *results)
{
    if (results == NULL)
        return;
    if (results->report != NULL)
        results->free_report(results->report);
    arena_free(&results->memory);
    free(results);
}

size_t fmss_results_row_count(const fmss_results *results)
{
    return results == NULL ? 0 : results->rows.count;
}

const fmss_row *fmss_results_row(const fmss_results *results, size_t index)
{
    return index < fmss_results_row_count(results) ? &results->rows.items[index] : NULL;
}

size_t fmss_results_warning_count(const fmss_results *results)
{
    return results == NULL ? 0 : results->notes.lines.count;
}

const char *fmss_results_warning(const fmss_results *results, size_t index)
{
    return index < fmss_results_warning_count(results) ? results->notes.lines.items[index] : NULL;
}

const char *fmss_results_summary(const fmss_results *results)
{
    return results == NULL ? NULL : results->summary;
}
