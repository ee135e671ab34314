#include "report/contents/course.h"

#include "report/contents/queries.h"
#include "report/contents/span.h"

enum {
    FINE_STEPS = 40,
    COARSE_STEPS = 20,
    PREVIEW_STEPS = 4,
    SPANS_TRIED = 3
};

static const double QUARTERS[] = {0, 0.25, 0.5, 0.75, 1};

/* Below this unavailability, an availability is a row of nines that no axis can show. */
static const double RARE = 1e-4;

/* The share of its way that a settled bound may still have to go. */
static const double SETTLED = 0.05;

/* The start, the span, some longer round ones, and the steady state. */
static fmss_status spans_to_try(const report_job *job, double span, axis *out)
{
    double *times = NULL;
    ALLOCATE(times, SPANS_TRIED + 2, &job->report->memory, job->error);
    times[0] = 0;
    for (size_t i = 1; i <= SPANS_TRIED; i++)
        times[i] = i == 1 ? span : round_step(1.5 * times[i - 1]);
    times[SPANS_TRIED + 1] = FMSS_STEADY;
    *out = (axis){SPANS_TRIED + 2, times, NULL};
    return FMSS_OK;
}

static double distance(const fmss_row *a, const fmss_row *b)
{
    return fmax(fabs(a->lower - b->lower), fabs(a->upper - b->upper));
}

/* The widest bounds settle later than the components do at their peaks. */
static double settled_span(const fmss_results *preview)
{
    const size_t stride = preview->rows.count / (SPANS_TRIED + 2);
    const fmss_row *rows = preview->rows.items;
    const fmss_row *steady = &rows[(SPANS_TRIED + 1) * stride];
    double way = 0;
    for (size_t i = 0; i <= SPANS_TRIED; i++)
        way = fmax(way, distance(&rows[i * stride], steady));
    size_t i = 1;
    while (i < SPANS_TRIED && distance(&rows[i * stride], steady) > SETTLED * way)
        i++;
    return rows[i * stride].time;
}

static bool fails_rarely(const fmss_results *preview)
{
    bool can_fail = false;
    for (size_t i = 0; i < preview->rows.count; i++) {
        const fmss_row *row = &preview->rows.items[i];
        if (row->alpha != 0 && row->upper >= RARE)
            return false;
        can_fail |= row->upper > 0;
    }
    return can_fail;
}

/* A few cheap rows, which the page does not show, choose the lead and lengthen the span. */
static fmss_status ask_preview(const report_job *job, bool has_span, horizon *view)
{
    report_contents *report = job->report;
    const bool seeks_span = !has_span && !view->timed && view->span > 0;
    if (!seeks_span && report->is_lead_asked)
        return FMSS_OK;
    fmss_query query =
        side_query(report, UNAVAILABILITY, default_method(report->bound), AXIS_OF(ENDS));
    if (seeks_span)
        TRY(spans_to_try(job, view->span, &query.times));
    else if (view->timed && report->asked.times.count == 0)
        TRY(horizon_times(view, PREVIEW_STEPS, &report->memory, &query.times, job->error));
    TRY(job_ask(job, TOPIC_PREVIEW, query, IF_POSSIBLE));
    const fmss_results *preview = report->topics[TOPIC_PREVIEW].results;
    if (preview != NULL && seeks_span)
        view->span = settled_span(preview);
    if (preview != NULL && !report->is_lead_asked && fails_rarely(preview))
        report->lead = UNAVAILABILITY;
    return job_omit(job, TOPIC_PREVIEW, NULL);
}

/* The first of the times at which the unfavourable bound is at its worst. */
static double worst_time(const fmss_results *course, measure_id quantity)
{
    const method way = safest_method(course, quantity);
    double worst = (double)INFINITY;
    double time = 0;
    for (size_t i = 0; i < course->rows.count; i++) {
        const fmss_row *row = &course->rows.items[i];
        const double merit = kind_of(quantity)->sense == RISING ? row->lower : -row->upper;
        if (is_row_of(row, quantity, way) && merit < worst) {
            worst = merit - 1e-9 * fabs(merit); /* Periods that repeat differ by rounding. */
            time = row->time;
        }
    }
    return time;
}

/* The lead and whatever else was asked of the whole system over time. */
static fmss_query course_query(const report_contents *report, axis times)
{
    fmss_query query = main_query(report);
    query.times = times;
    query.levels = levels_or(report, is_large(report) || is_sampled(report) ? AXIS_OF(HALVES)
                                                                            : AXIS_OF(QUARTERS));
    query.measure_count = 0;
    for (size_t i = 0; i < report->asked.measure_count; i++)
        if (is_of_system(report->asked.measures[i]) &&
            !kind_of(report->asked.measures[i])->timeless)
            query.measures[query.measure_count++] = report->asked.measures[i];
    if (!report->is_lead_asked)
        query.measures[query.measure_count++] = report->lead;
    return query;
}

/* The time is the latest that was asked for, or else the steady state or the worst. */
fmss_status ask_course(const report_job *job)
{
    report_contents *report = job->report;
    axis times = report->asked.times;
    size_t finite = 0;
    double latest = 0;
    report->time = times.count == 0 ? FMSS_STEADY : 0;
    for (size_t i = 0; i < times.count; i++) {
        report->time = fmax(report->time, times.values[i]);
        finite += times.values[i] != FMSS_STEADY;
        latest = times.values[i] == FMSS_STEADY ? latest : fmax(latest, times.values[i]);
    }
    horizon view;
    TRY(horizon_find(report->bound, &report->memory, &view, job->error));
    report->changes = view.span > 0;
    report->is_timed = view.timed;
    TRY(ask_preview(job, latest > 0, &view));
    if (finite > 1)
        return job_ask(job, TOPIC_COURSE, course_query(report, times), REQUIRED);
    if (view.span == 0)
        return job_omit(job, TOPIC_COURSE, "nothing in this model changes with time");
    view.span = latest > 0 ? latest : view.span;
    const size_t steps = is_large(report) || is_sampled(report) ? COARSE_STEPS : FINE_STEPS;
    TRY(horizon_times(&view, steps, &report->memory, &times, job->error));
    report->is_worst =
        view.timed && report->asked.times.count == 0 && !kind_of(report->lead)->timeless;
    TRY(job_ask(job, TOPIC_COURSE, course_query(report, times),
                report->is_worst ? REQUIRED : IF_POSSIBLE));
    if (report->is_worst)
        report->time = worst_time(report->topics[TOPIC_COURSE].results, report->lead);
    else if (view.timed && report->asked.times.count == 0)
        report->time = view.span;
    return FMSS_OK;
}
