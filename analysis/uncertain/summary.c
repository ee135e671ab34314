#include "analysis/uncertain/summary.h"

#include "analysis/uncertain/directions.h"

typedef struct summary_job {
    const compiled_system *system;
    axis times, levels;
    summary_kind kind;
    const state_variable *subjects;
    size_t width; /* The grid's subjects for each one. */
    grid *out;
} summary_job;

/* A probability is blamed on the first component that has the unknown. */
static place place_of_doubt(const compiled_system *system, const state_variable *one, size_t doubt)
{
    for (size_t c = 0; one->happening.goal != NULL && c < system->parts.count; c++) {
        const system_part *part = &system->parts.items[c];
        if (part->used && tape_input(&part->process.law, doubt) < part->process.law.input_count)
            return part->where;
    }
    return one->where;
}

static fmss_status refuse_subject(const variable *v, const state_variable *one, size_t doubt)
{
    const compiled_system *system = v->system;
    return REFUSE(v->w->error, place_of_doubt(system, one, doubt),
                  "the %s of %s %s with %s, and uncertain needs it to move one way; narrow the "
                  "values, or write them as fuzzy ones and use --method extension",
                  one->aspect, one->name,
                  one->is_probability ? "both rises and falls"
                                      : "is not proved to only rise or only fall",
                  system->unknowns.items[doubt].name);
}

static fmss_status open_subject(const state_variable *one, variable *out, caveat *caveats)
{
    size_t doubt = NO_UNKNOWN;
    TRY(one->is_probability ? variable_of_probability(one->happening, out)
                            : variable_of_performance(one->value, out));
    TRY(variable_prove_directions(out, &doubt));
    *caveats = caveat_join(one->caveats, doubt == NO_UNKNOWN ? PROVED : SEARCHED);
    if (doubt != NO_UNKNOWN && one->is_probability)
        TRY(variable_search_directions(out, &doubt));
    return doubt == NO_UNKNOWN ? FMSS_OK : refuse_subject(out, one, doubt);
}

static fmss_status summarize_cell(const variable *v, summary_kind kind, double argument,
                                  interval *out)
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
static fmss_status summarize_subject(workspace *w, void *context, size_t task)
{
    const summary_job *work = context;
    const grid *out = work->out;
    const size_t index = task / out->time_count;
    const size_t time = task % out->time_count;
    const state_variable *one = &work->subjects[index];
    const size_t last_time = one->is_probability ? time + 1 : out->time_count;
    if (!one->is_probability && time > 0)
        return FMSS_OK;
    variable v;
    caveat caveats = PROVED;
    TRY(workspace_set_times(w, axis_part(work->times, time, 1)));
    TRY(variable_begin(w, work->system, &v));
    TRY(open_subject(one, &v, &caveats));
    for (size_t i = 0; i < work->width * out->level_count; i++) {
        const size_t at = i % work->width;
        const size_t level = i / work->width;
        const double argument =
            work->kind == SUMMARY_CDF ? one->at.values[at] : work->levels.values[level];
        cell result = {.caveats = caveats};
        TRY(summarize_cell(&v, work->kind, argument, &result.range));
        for (size_t t = time; t < last_time; t++)
            *grid_at(out, index * work->width + at, t, level) = result;
    }
    return FMSS_OK;
}

fmss_status summarize(study *s, summary_kind kind, size_t count, const state_variable *subjects,
                      double share, grid *out)
{
    summary_job work = {
        &s->system, s->cuts.times, s->query->levels,
        kind,       subjects,      kind == SUMMARY_CDF && count > 0 ? subjects[0].at.count : 1,
        out};
    TRY(study_grid(s, count * work.width, kind == SUMMARY_QUANTILE ? s->query->levels.count : 1,
                   out));
    return team_run(&s->threads, count * out->time_count, share, summarize_subject, &work);
}
