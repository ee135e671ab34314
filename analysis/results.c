#include "analysis/results.h"

#include <stdlib.h>

#include "model/problem.h"

static fmss_status copy_label(fmss_results *results, const char *label, const char **out,
                              fmss_error *error)
{
    *out = label == NULL ? NULL : arena_print(&results->memory, "%s", label);
    return label != NULL && *out == NULL ? OUT_OF_MEMORY(error) : FMSS_OK;
}

static fmss_status fill(const fmss_model *model, analysis run, const void *context,
                        fmss_results *results, arena *memory, fmss_error *error)
{
    problem *bound = NULL;
    TRY(problem_bind(model, memory, &results->notes, &bound, error));
    TRY(copy_label(results, bound->name, &results->name, error));
    TRY(copy_label(results, bound->time_unit, &results->time_unit, error));
    TRY(copy_label(results, bound->performance_unit, &results->performance_unit, error));
    return run(bound, context, results, memory, error);
}

fmss_status results_make(const fmss_model *model, analysis run, const void *context,
                         fmss_results **out, fmss_error *error)
{
    fmss_results *results = calloc(1, sizeof *results);
    if (results == NULL)
        return OUT_OF_MEMORY(error);
    results->notes.memory = &results->memory;
    arena memory = {0};
    const fmss_status status = fill(model, run, context, results, &memory, error);
    arena_free(&memory);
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
