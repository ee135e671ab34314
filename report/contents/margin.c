#include "report/contents/margin.h"

#include "report/contents/queries.h"
#include "report/contents/span.h"

enum {
    FINE_STEPS = 160, /* At most, over the margin's range. */
    OVERHANG = 3,     /* Steps past each end of it. */
    LOAD_STEPS = 8,   /* To each side of a fleet's load. */
    MEAN_ARGUMENTS = 24
};

static const double MEAN[] = {FMSS_MEAN};
static const double ENDS_AND_MEAN[] = {0, FMSS_MEAN, 1};

/* Round arguments over the margin's range, or only about the present load. None, for the default
 * ones, where that range has no width or no end. */
static fmss_status even_arguments(const report_job *job, bool near_load, axis *out)
{
    const compiled_system *bound = job->report->bound;
    const interval supply = expression_at(&bound->pool, bound->performance).range;
    const interval demand = expression_at(&bound->pool, bound->demand).range;
    const interval range = {supply.low - demand.high, supply.high - demand.low};
    const double width = range.high - range.low;
    if (!(width > 0 && isfinite(width)))
        return FMSS_OK;
    /* The spread of a sum grows as the root of the number of its terms. */
    const double spread = width / sqrt((double)unit_count(job->report) + 1);
    const double step = round_step(near_load ? spread / (2 * LOAD_STEPS) : width / FINE_STEPS);
    const double first = near_load ? -LOAD_STEPS : floor(range.low / step) - OVERHANG;
    const double last = near_load ? LOAD_STEPS : ceil(range.high / step) + OVERHANG;
    if (!(fabs(first) < 1e9)) /* They would not differ in their digits. */
        return FMSS_OK;
    const size_t count = (size_t)(last - first) + 1;
    double *values = NULL;
    ALLOCATE(values, count, &job->report->memory, job->error);
    for (size_t i = 0; i < count; i++)
        values[i] = tidied((first + (double)i) * step);
    *out = (axis){count, values, NULL};
    return FMSS_OK;
}

static bool differs(double a, double b)
{
    return fabs(a - b) > 1e-9 * fmax(a, b);
}

/* Marks both ends, and both sides of each step in any of the boxes. Returns how many those are. */
static size_t mark_steps(const fmss_results *boxes, axis at, bool *marked)
{
    size_t count = 0;
    marked[0] = marked[at.count - 1] = true;
    for (size_t i = 0; i < at.count; i++) {
        for (size_t k = i; i + 1 < at.count && k < boxes->rows.count; k += at.count) {
            const fmss_row *row = &boxes->rows.items[k];
            if (differs(row->lower, row[1].lower) || differs(row->upper, row[1].upper))
                marked[i] = marked[i + 1] = true;
        }
        count += marked[i];
    }
    return count;
}

/* The mean costs hundreds of levels at each argument. It bends where the other boxes step, so it is
 * asked there if those places are few, and else at even ones. */
static fmss_status mean_arguments(const report_job *job, axis *out)
{
    const topic_result *boxes = &job->report->topics[TOPIC_MARGIN];
    const axis at = boxes->query.at;
    bool *marked = NULL;
    double *values = NULL;
    ALLOCATE(marked, at.count, &job->report->memory, job->error);
    ALLOCATE(values, at.count, &job->report->memory, job->error);
    const bool are_few = mark_steps(boxes->results, at, marked) <= (size_t)2 * MEAN_ARGUMENTS;
    const size_t stride = at.count / MEAN_ARGUMENTS + 1;
    *out = (axis){0, values, NULL};
    for (size_t i = 0; i < at.count; i++)
        if (are_few ? marked[i] : i % stride == 0 || i + 1 == at.count)
            values[out->count++] = at.values[i];
    return FMSS_OK;
}

/* The mean over the levels then takes a search at each of them. */
static bool is_searched(const report_contents *report)
{
    const fmss_results *given = report->topics[TOPIC_ANSWER].results;
    bool searched = report->is_timed;
    for (size_t i = 0; i < given->rows.count; i++)
        searched |= is_row_of(&given->rows.items[i], report->lead, report->way) &&
                    given->rows.items[i].status == FMSS_SEARCHED;
    return searched;
}

static fmss_status ask_mean_margin(const report_job *job)
{
    const report_contents *report = job->report;
    const topic_result *boxes = &report->topics[TOPIC_MARGIN];
    if (boxes->results == NULL || !is_fuzzy(report) || report->is_fleet)
        return FMSS_OK;
    if (is_searched(report))
        return job_omit(job, TOPIC_MEAN_MARGIN, "it would take long to compute");
    fmss_query query = boxes->query;
    query.levels = AXIS_OF(MEAN);
    if (report->asked.at.count == 0 && query.at.count > 0)
        TRY(mean_arguments(job, &query.at));
    return job_ask(job, TOPIC_MEAN_MARGIN, query, IF_POSSIBLE);
}

fmss_status ask_margin(const report_job *job)
{
    report_contents *report = job->report;
    if (report->bound->uncertain)
        return job_omit(job, TOPIC_MARGIN,
                        "degrees of belief give expected values, and no bounds on a risk");
    const bool samples =
        is_sampled(report) || report->way == HYBRID || report->way == PROBABILISTIC;
    const bool near_load = report->is_fleet && report->topics[TOPIC_PERFORMANCES].results == NULL;
    report->is_stepped = !samples && !near_load;
    const axis levels = samples ? AXIS_OF(ENDS_AND_MEAN) : AXIS_OF(ENDS);
    fmss_query query = side_query(report, ADEQUACY_CDF, samples ? HYBRID : EXTENSION,
                                  is_fuzzy(report) ? levels : (axis){1, ENDS, NULL});
    if (samples)
        query.methods[query.method_count++] = PROBABILISTIC;
    query.at = report->asked.at;
    if (query.at.count == 0 && (near_load || !samples))
        TRY(even_arguments(job, near_load, &query.at));
    TRY(job_ask(job, TOPIC_MARGIN, query, report->asked.at.count > 0 ? REQUIRED : IF_POSSIBLE));
    return samples ? FMSS_OK : ask_mean_margin(job);
}
