#include "report/contents/report.h"

#include <stdlib.h>

#include "model/builder/set.h"
#include "model/compile.h"
#include "model/copy.h"
#include "report/contents/questions.h"

enum {
    MOST_BYTES = 300000 /* Of all subsystems together. */
};

static const double TIME_LIMIT = 20;

/* NULL unless `path` is the file of a subsystem, at any depth. */
static const char *subsystem_text(const fmss_model *model, const char *path)
{
    const char *text = NULL;
    for (size_t i = 0; i < model->symbols.count && text == NULL; i++) {
        const fmss_model *inner = model->symbols.items[i].submodel;
        if (inner != NULL)
            text = inner->file != NULL && strcmp(inner->file, path) == 0
                       ? inner->text
                       : subsystem_text(inner, path);
    }
    return text;
}

/* The other files that `model` reads, with the text of its subsystems. A table is only named: it
 * may have rows and columns that its owner would not send. */
static fmss_status keep_files(report_contents *report, const fmss_model *model, fmss_error *error)
{
    size_t room = MOST_BYTES;
    for (size_t i = 0; i < report->model->files.count; i++) {
        source_file item = {report->model->files.items[i], NULL};
        if (model->file != NULL && strcmp(item.path, model->file) == 0)
            continue;
        const char *text = subsystem_text(model, item.path);
        if (text != NULL && strlen(text) <= room) {
            room -= strlen(text);
            TRY(model_keep_text(report->model, text, &item.text, error));
        }
        APPEND(report->files, item, &report->memory, error);
    }
    return FMSS_OK;
}

static fmss_status keep_model(report_contents *report, const fmss_model *model, monitor *watch,
                              fmss_error *error)
{
    warnings repeated = {.memory = &report->memory}; /* Every question gives them again. */
    TRY(model_copy(model, &report->model, error));
    TRY(system_compile(report->model, &report->memory, &repeated, watch, &report->bound, error));
    TRY(model_keep_text(report->model, model->text, &report->text, error));
    TRY(keep_files(report, model, error));
    if (model->text == NULL)
        return FMSS_OK;
    return amendments_list(&model->amendments, &report->memory, &report->settings.items,
                           &report->settings.count, error);
}

/* Only an axis that was set owns its values. */
static fmss_status keep_axis(report_contents *report, axis *numbers, fmss_error *error)
{
    const size_t count = numbers->owned == NULL ? 0 : numbers->count;
    *numbers =
        (axis){count, arena_copy(&report->memory, numbers->values, count, sizeof(double)), NULL};
    return numbers->values == NULL ? OUT_OF_MEMORY(error) : FMSS_OK;
}

static fmss_status keep_query(report_contents *report, const fmss_query *query, fmss_error *error)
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

/* A report shows no derivatives: each has its own unit, so bars could not compare them. */
static fmss_status gather_warnings(const report_contents *report, const warnings *given,
                                   warnings *all, fmss_error *error)
{
    for (size_t i = 0; i < given->lines.count; i++) {
        const message_code code = given->codes.items[i];
        const bool is_aside = code == MESSAGE_NEEDS_SIMULATION && report->way != SIMULATION;
        if (code != MESSAGE_NO_DERIVATIVE)
            TRY(warn_as(all, code, error, NOWHERE, "%s%s", given->lines.items[i],
                        is_aside ? " in some plots, but not in the answer" : ""));
    }
    return FMSS_OK;
}

static void contents_free(report_contents *report)
{
    for (topic subject = 0; subject < TOPIC_COUNT; subject++)
        fmss_results_free(report->topics[subject].results);
    fmss_model_free(report->model);
    arena_free(&report->memory);
    free(report);
}

/* The results borrow the answer's rows, and have the warnings of all questions. */
static fmss_status present(report_contents *report, fmss_results *results, fmss_error *error)
{
    *results = *report->topics[TOPIC_ANSWER].results;
    results->memory = (arena){0};
    results->notes = (warnings){.memory = &results->memory};
    results->report = report;
    results->free_report = contents_free;
    for (topic subject = 0; subject < TOPIC_COUNT; subject++) {
        const fmss_results *part = report->topics[subject].results;
        if (part != NULL)
            TRY(gather_warnings(report, &part->notes, &results->notes, error));
        if (report->topics[subject].is_late)
            TRY(warn(&results->notes, error, NOWHERE,
                     "a part of the report is left out: %s; the page has the command for it",
                     report->topics[subject].why_omitted));
    }
    return FMSS_OK;
}

static fmss_status compile(const fmss_model *model, const fmss_query *query, double time_limit,
                           host_callback *listener, fmss_results *results, fmss_error *error)
{
    report_contents *report = results->report = calloc(1, sizeof *report);
    if (report == NULL)
        return OUT_OF_MEMORY(error);
    results->free_report = contents_free;
    monitor watch = {.report = host_report, .context = listener};
    TRY(keep_model(report, model, &watch, error));
    TRY(keep_query(report, query, error));
    const report_job job = {report, model, listener, time_limit, error};
    TRY(ask_questions(&job));
    TRY(present(report, results, error));
    return monitor_finish(&watch, error);
}

fmss_status report_within(const fmss_model *model, const fmss_query *query, double time_limit,
                          fmss_results **results, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(results, error);
    *results = NULL;
    REQUIRE(model, error);
    TRY(query_refuse_difference(query, error));
    fmss_results *made = calloc(1, sizeof *made);
    if (made == NULL)
        return OUT_OF_MEMORY(error);
    const fmss_query usual = query_default();
    query = query == NULL ? &usual : query;
    host_callback listener = {
        .host = &host, .progress = query->progress, .context = query->progress_context};
    const fmss_status status = compile(model, query, time_limit, &listener, made, error);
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
