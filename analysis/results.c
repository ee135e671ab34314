#include "analysis/results.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/query.h"
#include "base/host.h"
#include "model/scenario.h"
#include "model/system.h"

/* An analysis on its way through the scenarios of a query. */
typedef struct scenario_run {
    const fmss_model *model;
    const fmss_query *query;
    analysis run;
    scenario_list scenarios;
    size_t done;
    host_callback listener;
    fmss_results *results;
    fmss_error *error;
} scenario_run;

static fmss_status copy_label(const scenario_run *trip, const char *label, const char **out)
{
    *out = label == NULL ? NULL : arena_copy(&trip->results->memory, label, strlen(label) + 1, 1);
    return label != NULL && *out == NULL ? OUT_OF_MEMORY(trip->error) : FMSS_OK;
}

static bool report_whole(double done, void *context)
{
    scenario_run *trip = context;
    return host_report(((double)trip->done + done) / (double)trip->scenarios.count,
                       &trip->listener);
}

static void note_periods(const scenario_run *trip, const compiled_system *bound)
{
    fmss_results *results = trip->results;
    if (trip->done == 0) {
        results->period_count = bound->period_count;
        results->period_length = bound->period_length;
    } else if (results->period_count != bound->period_count ||
               results->period_length != bound->period_length) {
        results->period_count = 0;
    }
}

static fmss_status analyse(scenario_run *trip, const scenario *stop, const variant *changed,
                           arena *memory)
{
    fmss_results *results = trip->results;
    const size_t first_row = results->rows.count;
    const char *name = "base";
    fmss_query own = *trip->query;
    own.progress = own.progress == NULL ? NULL : report_whole;
    own.progress_context = trip;
    note_periods(trip, changed->bound);
    if (stop != NULL)
        TRY(copy_label(trip, stop->name, &name));
    compiled_system system;
    TRY(system_copy(changed->bound, memory, &system, trip->error));
    const fmss_status status =
        trip->run(changed->model, &system, &own, results, memory, trip->error);
    if (status != FMSS_OK)
        return stop == NULL ? status : scenario_blame(stop, NOWHERE, status, trip->error);
    for (size_t i = first_row; i < results->rows.count; i++)
        results->rows.items[i].scenario = name;
    return FMSS_OK;
}

static fmss_status visit(scenario_run *trip, const scenario *stop)
{
    arena memory = {0};
    variant changed = {0};
    monitor watch = {.report = trip->query->progress == NULL ? NULL : report_whole,
                     .context = trip};
    fmss_status status = scenario_bind(trip->model, stop, &memory, &trip->results->notes, &watch,
                                       &changed, trip->error);
    if (status == FMSS_OK)
        status = analyse(trip, stop, &changed, &memory);
    if (status == FMSS_OK)
        status = monitor_finish(&watch, trip->error);
    fmss_model_free(changed.owned);
    arena_free(&memory);
    return status;
}

static fmss_status fill(scenario_run *trip)
{
    fmss_results *results = trip->results;
    TRY(copy_label(trip, trip->model->name, &results->name));
    TRY(copy_label(trip, trip->model->time_unit, &results->time_unit));
    TRY(copy_label(trip, trip->model->performance_unit, &results->performance_unit));
    TRY(scenarios_named(trip->model, trip->query->scenarios.count, trip->query->scenarios.items,
                        &results->memory, &trip->scenarios, trip->error));
    for (; trip->done < trip->scenarios.count; trip->done++)
        TRY(visit(trip, trip->scenarios.items[trip->done]));
    return FMSS_OK;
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
    scenario_run trip = {.model = model,
                         .query = query,
                         .listener = {.host = &host,
                                      .progress = query->progress,
                                      .context = query->progress_context},
                         .run = run,
                         .results = results,
                         .error = error};
    fmss_status status = fill(&trip);
    /* Work that was cut short may have ended in any way. */
    if (trip.listener.cancelled)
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
