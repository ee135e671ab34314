#include "analysis/uncertain/summary.h"

typedef struct job {
    summary kind;
    const subject *subjects;
    size_t width; /* The grid's subjects for each one. */
    grid *out;
} job;

/* A probability is blamed on the first component that has the unknown. */
static place place_of_doubt(const compiled_system *source, const subject *one, size_t doubt)
{
    for (size_t c = 0; one->happening.goal != NULL && c < source->parts.count; c++) {
        const system_part *part = &source->parts.items[c];
        if (part->used && tape_input(&part->process.law, doubt) < part->process.law.input_count)
            return part->where;
    }
    return one->where;
}

static fmss_status refuse_subject(worker *w, const subject *one, size_t doubt)
{
    const compiled_system *source = w->study->system;
    return REFUSE(&w->error, place_of_doubt(source, one, doubt),
                  "the %s of %s %s with %s, and uncertain needs it to move one way; narrow the "
                  "values, or write them as fuzzy ones and use --method extension",
                  one->aspect, one->name,
                  one->is_probability ? "both rises and falls"
                                      : "is not proved to only rise or only fall",
                  source->unknowns.items[doubt].name);
}

static fmss_status open_subject(worker *w, const subject *one, size_t time, variable *out,
                                fmss_row_status *status)
{
    size_t doubt = NO_UNKNOWN;
    TRY(one->is_probability ? variable_of_probability(w, one->happening, time, out)
                            : variable_of_performance(w, one->value, out));
    TRY(variable_prove_directions(out, &doubt));
    *status = weaker(one->status, doubt == NO_UNKNOWN ? FMSS_EXACT : FMSS_SEARCHED);
    if (doubt != NO_UNKNOWN && one->is_probability)
        TRY(variable_search_directions(out, &doubt));
    return doubt == NO_UNKNOWN ? FMSS_OK : refuse_subject(w, one, doubt);
}

static fmss_status summarize_cell(const variable *v, summary kind, double argument, interval *out)
{
    if (kind == SUMMARY_RANGE)
        return variable_range(v, out);
    if (kind == SUMMARY_VARIANCE)
        TRY(variable_variance(v, &out->low));
    else if (kind == SUMMARY_CDF)
        TRY(variable_cdf(v, argument, &out->low));
    else if (kind == SUMMARY_QUANTILE && argument != FMSS_MEAN)
        TRY(variable_quantile(v, argument, &out->low));
    else
        TRY(variable_mean(v, &out->low));
    out->high = out->low;
    return FMSS_OK;
}

/* A performance is the same at all times, so its first task does the work of the others. */
static fmss_status summarize_subject(worker *w, void *context, size_t task)
{
    const job *work = context;
    const grid *out = work->out;
    const size_t index = task / out->time_count;
    const size_t time = task % out->time_count;
    const subject *one = &work->subjects[index];
    const size_t last_time = one->is_probability ? time + 1 : out->time_count;
    if (!one->is_probability && time > 0)
        return FMSS_OK;
    variable v;
    fmss_row_status status = FMSS_EXACT;
    TRY(open_subject(w, one, time, &v, &status));
    for (size_t i = 0; i < work->width * out->level_count; i++) {
        const size_t at = i % work->width;
        const size_t level = i / work->width;
        const double argument =
            work->kind == SUMMARY_CDF ? one->at.values[at] : w->study->query->levels.values[level];
        cell result = {.status = status};
        TRY(summarize_cell(&v, work->kind, argument, &result.range));
        for (size_t t = time; t < last_time; t++)
            *grid_at(out, index * work->width + at, t, level) = result;
    }
    return FMSS_OK;
}

fmss_status summarize(study *s, summary kind, size_t count, const subject *subjects, double share,
                      grid *out)
{
    job work = {kind, subjects, kind == SUMMARY_CDF && count > 0 ? subjects[0].at.count : 1, out};
    TRY(study_grid(s, count * work.width, kind == SUMMARY_QUANTILE ? s->query->levels.count : 1,
                   out));
    return study_run(s, count * out->time_count, share, summarize_subject, &work);
}
