#include "analysis/dossier/dossier.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/dossier/files.h"
#include "analysis/dossier/job.h"
#include "model/amendment.h"

static const double TIME_LIMIT = 20;

bool is_benefit(measure_id quantity)
{
    return quantity == AVAILABILITY || quantity == PERFORMANCE || quantity == MEAN_AVAILABILITY ||
           quantity == RELIABILITY || quantity == MTTF;
}

bool is_of_system(measure_id quantity)
{
    return is_benefit(quantity) || quantity == UNAVAILABILITY || quantity == DEFICIENCY ||
           quantity == LOLE || quantity == EENS || quantity == FREQUENCY;
}

bool is_of_system_state(const fmss_row *row)
{
    static const char prefix[] = "system/";
    return strncmp(row->subject, prefix, sizeof prefix - 1) == 0;
}

void dossier_free(dossier *report)
{
    if (report == NULL)
        return;
    for (topic subject = 0; subject < TOPIC_COUNT; subject++)
        fmss_results_free(report->topics[subject].results);
    fmss_model_free(report->model);
    arena_free(&report->memory);
    free(report);
}

static fmss_status keep_model(dossier *report, const fmss_model *model, monitor *watch,
                              fmss_error *error)
{
    warnings repeated = {.memory = &report->memory}; /* Every question gives them again. */
    TRY(model_copy(model, &report->model, error));
    TRY(system_compile(report->model, &report->memory, &repeated, watch, &report->bound, error));
    TRY(model_keep_text(report->model, model->text, &report->text, error));
    TRY(keep_files(report, model, error));
    for (const amendment *next = model->amendments; next != NULL; next = next->next) {
        const char *kept = amendment_text(next, &report->memory);
        if (kept == NULL)
            return OUT_OF_MEMORY(error);
        APPEND(report->settings, kept, &report->memory, error);
    }
    return FMSS_OK;
}

/* Only an axis that was set owns its values. */
static fmss_status keep_axis(dossier *report, axis *numbers, fmss_error *error)
{
    const size_t count = numbers->owned == NULL ? 0 : numbers->count;
    double *values = NULL;
    ALLOCATE(values, count, &report->memory, error);
    for (size_t i = 0; i < count; i++)
        values[i] = numbers->values[i];
    *numbers = (axis){count, values, NULL};
    return FMSS_OK;
}

static fmss_status keep_query(dossier *report, const fmss_query *query, fmss_error *error)
{
    fmss_query *own = &report->asked;
    *own = *query;
    own->memory = (arena){0};
    own->progress = NULL;
    own->progress_context = NULL;
    ALLOCATE(own->scenarios.items, query->scenarios.count, &report->memory, error);
    own->scenarios.capacity = query->scenarios.count;
    for (size_t i = 0; i < query->scenarios.count; i++)
        TRY(model_keep_text(report->model, query->scenarios.items[i], &own->scenarios.items[i],
                            error));
    TRY(keep_axis(report, &own->times, error));
    TRY(keep_axis(report, &own->levels, error));
    return keep_axis(report, &own->at, error);
}

/* A report shows none: each has the unit of its own value, so bars could not compare them. */
static bool is_of_derivatives(topic subject, const char *warning)
{
    return subject == TOPIC_IMPORTANCE && strstr(warning, "there is no derivative") != NULL;
}

/* The results borrow the answer's rows, and have the warnings of all questions. */
static fmss_status present(dossier *report, fmss_results *results, fmss_error *error)
{
    *results = *report->topics[TOPIC_ANSWER].results;
    results->memory = (arena){0};
    results->notes = (warnings){.memory = &results->memory};
    results->report = report;
    for (topic subject = 0; subject < TOPIC_COUNT; subject++) {
        const fmss_results *part = report->topics[subject].results;
        for (size_t i = 0; i < fmss_results_warning_count(part); i++)
            if (!is_of_derivatives(subject, fmss_results_warning(part, i)))
                TRY(warn(&results->notes, error, NOWHERE, "%s", fmss_results_warning(part, i)));
        if (report->topics[subject].is_late)
            TRY(warn(&results->notes, error, NOWHERE,
                     "a part of the report is left out: %s; the page has the command for it",
                     report->topics[subject].why_omitted));
    }
    return FMSS_OK;
}

static fmss_status compile(const fmss_model *model, const fmss_query *query, double time_limit,
                           fmss_results *results, fmss_error *error)
{
    dossier *report = results->report = calloc(1, sizeof *report);
    if (report == NULL)
        return OUT_OF_MEMORY(error);
    monitor watch = {.report = query->progress, .context = query->progress_context};
    TRY(keep_model(report, model, &watch, error));
    TRY(keep_query(report, query, error));
    const report_job job = {report,     model, query->progress, query->progress_context,
                            time_limit, error};
    TRY(ask_questions(&job));
    TRY(present(report, results, error));
    return monitor_finish(&watch, error);
}

fmss_status report_within(const fmss_model *model, const fmss_query *query, double time_limit,
                          fmss_results **results, fmss_error *error)
{
    REQUIRE(results, error);
    *results = NULL;
    REQUIRE(model, error);
    fmss_results *made = calloc(1, sizeof *made);
    if (made == NULL)
        return OUT_OF_MEMORY(error);
    const fmss_query usual = query_default();
    const fmss_status status =
        compile(model, query == NULL ? &usual : query, time_limit, made, error);
    if (status == FMSS_OK)
        *results = made;
    else
        fmss_results_free(made);
    return status;
}

fmss_status fmss_report(const fmss_model *model, const fmss_query *query, fmss_results **results,
                        fmss_error *error)
{
    return report_within(model, query, TIME_LIMIT, results, error);
}
