#include "report/contents/ask.h"

/* One question on its way. */
typedef struct question_timer {
    const report_job *job;
    double start, span; /* The part of the whole report that it is. */
    double deadline;
    bool late;
} question_timer;

static bool on_progress(double done, void *context)
{
    question_timer *timer = context;
    if (!host_report(timer->start + timer->span * done, timer->job->listener))
        return false;
    timer->late = monitor_seconds() > timer->deadline;
    return !timer->late;
}

static fmss_status run(const report_job *job, topic subject, const fmss_query *query,
                       fmss_error *error)
{
    topic_result *item = &job->report->topics[subject];
    switch (subject) {
    case TOPIC_IMPORTANCE:
        item->command = "importance";
        return fmss_importance(job->model, query, &item->results, error);
    case TOPIC_PLAN:
        item->command = "plan";
        return fmss_plan(job->model, query, &item->results, error);
    default:
        item->command = "solve";
        return fmss_solve(job->model, query, &item->results, error);
    }
}

fmss_status job_ask(const report_job *job, topic subject, fmss_query query, necessity need)
{
    const double start = job->listener->heard;
    question_timer timer = {
        job, start, (1 - start) / (TOPIC_COUNT - subject),
        need == REQUIRED ? (double)INFINITY : monitor_seconds() + job->time_limit, false};
    job->report->topics[subject].query = query;
    query.progress = on_progress;
    query.progress_context = &timer;
    fmss_error cause = {0};
    const fmss_status status = run(job, subject, &query, &cause);
    if (status == FMSS_OK)
        return FMSS_OK;

    const bool refused = status == FMSS_BAD_INPUT || status == FMSS_SOLVER_FAILED;
    if (need == REQUIRED || !(refused || timer.late)) {
        if (job->error != NULL)
            *job->error = cause;
        return status;
    }
    arena *memory = &job->report->memory;
    const char *why_omitted =
        timer.late
            ? arena_print(memory, "it takes more than %.0f seconds to compute", job->time_limit)
            : arena_print(memory, "it cannot be computed (%s)", cause.message);
    if (why_omitted == NULL)
        return OUT_OF_MEMORY(job->error);
    TRY(job_omit(job, subject, why_omitted));
    job->report->topics[subject].is_late = timer.late;
    job->report->topics[subject].refusal = error_code(&cause);
    return FMSS_OK;
}

fmss_status job_omit(const report_job *job, topic subject, const char *why_omitted)
{
    topic_result *item = &job->report->topics[subject];
    fmss_results_free(item->results);
    item->results = NULL;
    item->why_omitted = why_omitted;
    item->is_late = false;
    return FMSS_OK;
}
