#include "analysis/dossier/dossier.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/dossier/clerk.h"
#include "model/amendment.h"

bool is_benefit(measure quantity)
{
    return quantity == AVAILABILITY || quantity == PERFORMANCE || quantity == MEAN_AVAILABILITY ||
           quantity == RELIABILITY || quantity == MTTF;
}

bool is_of_system(measure quantity)
{
    return is_benefit(quantity) || quantity == UNAVAILABILITY || quantity == DEFICIENCY ||
           quantity == LOLE || quantity == EENS || quantity == FREQUENCY;
}

bool is_of_system_state(const fmss_row *row)
{
    static const char prefix[] = "system/";
    return strncmp(row->subject, prefix, sizeof prefix - 1) == 0;
}

void dossier_free(dossier *file)
{
    if (file == NULL)
        return;
    for (topic subject = 0; subject < TOPIC_COUNT; subject++)
        fmss_results_free(file->exhibits[subject].results);
    fmss_model_free(file->model);
    arena_free(&file->memory);
    free(file);
}

static fmss_status keep_text(dossier *file, const char *text, const char **kept, fmss_error *error)
{
    *kept = arena_copy(&file->memory, text, strlen(text) + 1, 1);
    return *kept == NULL ? OUT_OF_MEMORY(error) : FMSS_OK;
}

static fmss_status keep_model(dossier *file, const fmss_model *model, monitor *watch,
                              fmss_error *error)
{
    warnings repeated = {.memory = &file->memory}; /* Every question gives them again. */
    const char *kept = NULL;
    TRY(model_copy(model, &file->model, error));
    TRY(problem_bind(file->model, &file->memory, &repeated, watch, &file->bound, error));
    if (model->text != NULL)
        TRY(keep_text(file, model->text, &file->text, error));
    for (size_t i = 0; i < model->files.count; i++) {
        TRY(keep_text(file, model->files.items[i], &kept, error));
        APPEND(file->files, kept, &file->memory, error);
    }
    for (const amendment *next = model->amendments; next != NULL; next = next->next) {
        if ((kept = amendment_text(next, &file->memory)) == NULL)
            return OUT_OF_MEMORY(error);
        APPEND(file->settings, kept, &file->memory, error);
    }
    return FMSS_OK;
}

/* Only an axis that was set owns its values. */
static fmss_status keep_axis(dossier *file, axis *numbers, fmss_error *error)
{
    const size_t count = numbers->owned == NULL ? 0 : numbers->count;
    double *values = NULL;
    ALLOCATE(values, count, &file->memory, error);
    for (size_t i = 0; i < count; i++)
        values[i] = numbers->values[i];
    *numbers = (axis){count, values, NULL};
    return FMSS_OK;
}

static fmss_status keep_query(dossier *file, const fmss_query *query, fmss_error *error)
{
    fmss_query *own = &file->asked;
    *own = *query;
    own->memory = (arena){0};
    own->progress = NULL;
    own->progress_context = NULL;
    ALLOCATE(own->scenarios.items, query->scenarios.count, &file->memory, error);
    own->scenarios.capacity = query->scenarios.count;
    for (size_t i = 0; i < query->scenarios.count; i++)
        TRY(keep_text(file, query->scenarios.items[i], &own->scenarios.items[i], error));
    TRY(keep_axis(file, &own->times, error));
    TRY(keep_axis(file, &own->levels, error));
    return keep_axis(file, &own->at, error);
}

/* A report shows none: each has the unit of its own value, so bars could not compare them. */
static bool is_of_derivatives(topic subject, const char *warning)
{
    return subject == TOPIC_IMPORTANCE && strstr(warning, "there is no derivative") != NULL;
}

/* The results borrow the answer's rows, and have the warnings of all questions. */
static fmss_status present(dossier *file, fmss_results *results, fmss_error *error)
{
    *results = *file->exhibits[TOPIC_ANSWER].results;
    results->memory = (arena){0};
    results->notes = (warnings){.memory = &results->memory};
    results->report = file;
    for (topic subject = 0; subject < TOPIC_COUNT; subject++) {
        const fmss_results *part = file->exhibits[subject].results;
        for (size_t i = 0; i < fmss_results_warning_count(part); i++)
            if (!is_of_derivatives(subject, fmss_results_warning(part, i)))
                TRY(warn(&results->notes, error, NOWHERE, "%s", fmss_results_warning(part, i)));
    }
    return FMSS_OK;
}

static fmss_status compile(const fmss_model *model, const fmss_query *query, fmss_results *results,
                           fmss_error *error)
{
    dossier *file = results->report = calloc(1, sizeof *file);
    if (file == NULL)
        return OUT_OF_MEMORY(error);
    monitor watch = {.report = query->progress, .context = query->progress_context};
    TRY(keep_model(file, model, &watch, error));
    TRY(keep_query(file, query, error));
    TRY(ask_questions(&(clerk){file, model, query->progress, query->progress_context, error}));
    TRY(present(file, results, error));
    return monitor_finish(&watch, error);
}

fmss_status fmss_report(const fmss_model *model, const fmss_query *query, fmss_results **results,
                        fmss_error *error)
{
    REQUIRE(results, error);
    *results = NULL;
    REQUIRE(model, error);
    fmss_results *made = calloc(1, sizeof *made);
    if (made == NULL)
        return OUT_OF_MEMORY(error);
    const fmss_query usual = query_default();
    const fmss_status status = compile(model, query == NULL ? &usual : query, made, error);
    if (status == FMSS_OK)
        *results = made;
    else
        fmss_results_free(made);
    return status;
}
