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
    topic_result *item = &job->report->topics[subject];
    item->query = query;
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
    item->why_omitted = why_omitted;
    item->is_late = timer.late;
    item->refusal = error_code(&cause);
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

/* ---- What the questions share -------------------------------------------------------------- */

static const double LOWEST[] = {0};
static const double TENTHS_AND_MEAN[] = {0,   0.1, 0.2, 0.3, 0.4, 0.5,
                                         0.6, 0.7, 0.8, 0.9, 1,   FMSS_MEAN};

size_t unit_count(const report_contents *report)
{
    size_t count = 0;
    for (size_t i = 0; i < report->bound->parts.count; i++)
        count += report->bound->parts.items[i].count;
    return count;
}

axis levels_or(const report_contents *report, axis usual)
{
    return report->asked.levels.count > 0 ? report->asked.levels
           : is_fuzzy(report)             ? usual
                                          : AXIS_OF(LOWEST);
}

fmss_query main_query(const report_contents *report)
{
    fmss_query query = report->asked;
    query.scenarios.count = 0;
    query.times = (axis){1, &report->time, NULL};
    query.levels = levels_or(report, is_sampled(report) ? AXIS_OF(TENTHS_AND_MEAN) : tenths());
    query.at.count = 0;
    query.explain = false;
    return query;
}

fmss_query side_query(const report_contents *report, measure_id quantity, method way, axis levels)
{
    fmss_query query = main_query(report);
    query.levels = levels;
    query.window = kind_of(quantity)->over_time ? query.window : 0;
    return query_narrowed(&query, quantity, way);
}

bool is_row_of(const fmss_row *row, measure_id quantity, method way)
{
    return strcmp(row->quantity, measure_name(quantity)) == 0 &&
           strcmp(row->method, method_name(way)) == 0;
}

bool has_rows(const fmss_results *results, measure_id quantity, method way)
{
    for (size_t i = 0; i < results->rows.count; i++)
        if (is_row_of(&results->rows.items[i], quantity, way))
            return true;
    return false;
}

method safest_method(const fmss_results *results, measure_id quantity)
{
    static const method ways[] = {EXTENSION,  HYBRID,   SIMULATION, UNCERTAIN,  TRIANGULAR,
                                  NORMALIZED, UNIT_SUM, CUT_RATIO,  ARITHMETIC, PROBABILISTIC};
    size_t i = 0;
    while (i + 1 < COUNT_OF(ways) && !has_rows(results, quantity, ways[i]))
        i++;
    return ways[i];
}
