#include "analysis/fallback.h"

#include "analysis/query.h"

static fmss_status attempt(const analysis_job *job, analysis run, bool *needs_simulation)
{
    fmss_results *results = job->results;
    const size_t row_count = results->rows.count;
    const size_t note_count = results->notes.lines.count;
    const fmss_status status = run(job);
    *needs_simulation =
        status == FMSS_BAD_INPUT && error_code(job->error) == MESSAGE_NEEDS_SIMULATION;
    if (!*needs_simulation)
        return status;
    results->rows.count = row_count;
    results->notes.lines.count = results->notes.codes.count = note_count;
    return FMSS_OK;
}

static fmss_status refuse_with_mend(fmss_error *error)
{
    const fmss_error cause = *error;
    error_set(error, FMSS_BAD_INPUT, NOWHERE,
              "%s; the method simulation can estimate the measures of the whole system",
              cause.message);
    error_set_code(error, MESSAGE_NEEDS_SIMULATION);
    error->line = cause.line;
    error->column = cause.column;
    return FMSS_BAD_INPUT;
}

static fmss_status run_or_simulate(analysis_job job, analysis run, bool by_measure)
{
    fmss_query query = *job.query;
    const size_t count = query.measure_count;
    bool unserved = false;
    TRY(attempt(&job, run, &unserved));
    if (!unserved || query.method_count > 0)
        return unserved ? refuse_with_mend(job.error) : FMSS_OK;
    const fmss_query *whole = job.query;
    job.query = &query;
    for (size_t i = 0; by_measure && count > 1 && i < count; i++) {
        query.measure_count = 1;
        query.measures[0] = whole->measures[i];
        query.at = kind_of(whole->measures[i])->argument == UNIT_NONE ? (axis){0} : whole->at;
        TRY(run_or_simulate(job, run, false));
    }
    if (by_measure && count > 1)
        return FMSS_OK;
    TRY(warn_as(&job.results->notes, MESSAGE_NEEDS_SIMULATION, job.error, NOWHERE,
                "%s; so this is estimated by simulation", job.error->message));
    query.simulates = true;
    TRY(attempt(&job, run, &unserved));
    return unserved ? refuse_with_mend(job.error) : FMSS_OK;
}

/* Refusals that lead nowhere must not reach the caller's error. */
fmss_status with_fallback(const analysis_job *job, analysis run, bool by_measure)
{
    fmss_error cause;
    analysis_job own = *job;
    own.error = &cause;
    const fmss_status status = run_or_simulate(own, run, by_measure);
    if (status != FMSS_OK && job->error != NULL)
        *job->error = cause;
    return status;
}
