#include "analysis/sampling/laws.h"

#include "analysis/bound/sweep.h"
#include "fuzzy/distribution.h"
#include "fuzzy/draw.h"
#include "measure/compound/expectation.h"

enum {
    PILOT_DRAWS = 500
};

static bool is_fuzzy(const system_part *part)
{
    return part->process.law.input_count > 0;
}

/* Interpolation is off by the square of the spacing, which so shrinks faster than the standard
 * error. */
static size_t knot_count(const study *s)
{
    if (!query_wants_mean(s->query) || !has_fuzzy_laws(&s->system))
        return 0;
    return 1 + (size_t)interval_clamp((interval){32, 2000}, 2 * cbrt((double)s->query->samples));
}

static double knot_level(size_t knot, size_t count)
{
    return (double)knot / (double)(count - 1);
}

fmss_status laws_need_levels(study *s)
{
    const size_t count = knot_count(s);
    for (size_t knot = 0; knot < count; knot++)
        TRY(study_need_levels(s, (axis){1, &(double){knot_level(knot, count)}, NULL}));
    return FMSS_OK;
}

double *laws_at(const laws *table, size_t part, size_t time, size_t level, side end)
{
    const system_part *source = &table->system->parts.items[part];
    const size_t row = is_fuzzy(source) ? (time * table->level_count + level) * 2 + end : time;
    return table->sums[part] + row * source->process.state_count;
}

double *laws_point(const laws *table, size_t time, size_t level, side end)
{
    return table->points +
           ((time * table->level_count + level) * 2 + end) * table->system->unknowns.count;
}

fmss_status running_sums(workspace *w, const system_part *part, const double *point, size_t when,
                         double *sums)
{
    const size_t count = part->process.state_count;
    TRY(part_probabilities(w, part, point, when, sums));
    for (size_t state = 1; state < count; state++)
        sums[state] += sums[state - 1];
    for (size_t state = 0; state < count; state++)
        sums[state] = sums[count - 1] > 0 ? sums[state] / sums[count - 1] : 1;
    return FMSS_OK;
}

static fmss_status find_crisp(workspace *w, void *context, size_t index)
{
    const laws *table = context;
    const system_part *part = &table->system->parts.items[index];
    if (!part->used || is_fuzzy(part))
        return FMSS_OK;
    TRY(workspace_set_times(w, table->times));
    for (size_t time = 0; time < table->times.count; time++)
        TRY(running_sums(w, part, NULL, time, laws_at(table, index, time, 0, LOWER)));
    return FMSS_OK;
}

fmss_status laws_open(study *s, bool with_fuzzy, laws *out)
{
    const compiled_system *system = &s->system;
    *out = (laws){
        .system = system, .times = s->cuts.times, .knot_count = with_fuzzy ? knot_count(s) : 0};
    out->level_count = out->knot_count > 0 ? s->cuts.levels.count : s->query->levels.count;
    ALLOCATE(out->knots, out->knot_count, s->memory, s->error);
    for (size_t knot = 0; knot < out->knot_count; knot++)
        out->knots[knot] = study_level(s, knot_level(knot, out->knot_count));
    ALLOCATE(out->sums, system->parts.count, s->memory, s->error);
    for (size_t c = 0; c < system->parts.count; c++) {
        const system_part *part = &system->parts.items[c];
        const size_t rows = !is_fuzzy(part) ? 1 : with_fuzzy ? 2 * out->level_count : 0;
        if (part->used)
            ALLOCATE(out->sums[c], s->query->times.count * rows * part->process.state_count,
                     s->memory, s->error);
    }
    return team_run(&s->threads, system->parts.count, 0.01, find_crisp, out);
}

typedef struct placed_laws {
    const laws *table;
    sweep ends;
    atomic_bool missed;
} placed_laws;

/* An unknown that does not matter stands in the middle of its cut. */
static fmss_status read_witness(workspace *w, void *context, size_t index)
{
    placed_laws *job = context;
    const compiled_system *system = job->table->system;
    const side end = index % 2 == 0 ? LOWER : UPPER;
    const size_t level = index / 2 % job->table->level_count;
    const size_t time = index / 2 / job->table->level_count;
    const extremum *found = sweep_at(&job->ends, 0, time, level, end);
    double *point = NULL;
    box_cut cut;
    if (job->ends.depth == PIN_ONLY && !found->monotone) {
        atomic_store(&job->missed, true);
        return FMSS_OK;
    }
    TRY(boxes_cut(job->ends.cuts, time, level, &w->task, &cut, w->error));
    TRY(workspace_set_times(w, axis_part(job->table->times, time, 1)));
    if (job->table->points != NULL)
        point = laws_point(job->table, time, level, end);
    else
        ALLOCATE(point, system->unknowns.count, &w->task, w->error);
    for (size_t u = 0; u < system->unknowns.count; u++)
        point[u] = interval_middle(cut.box[u]);
    go_to_witness(found, point);
    for (size_t c = 0; c < system->parts.count; c++) {
        const system_part *part = &system->parts.items[c];
        if (part->used && is_fuzzy(part))
            TRY(running_sums(w, part, point, 0, laws_at(job->table, c, time, level, end)));
    }
    return FMSS_OK;
}

static fmss_status draw_pilot(study *s, size_t count, draws *out)
{
    const size_t width = s->system.unknowns.count;
    bool *drawn = NULL;
    double *values = NULL;
    ALLOCATE(drawn, width, s->memory, s->error);
    ALLOCATE(values, count * width, s->memory, s->error);
    for (size_t u = 0; u < width; u++) {
        const distribution *variable = s->system.unknowns.items[u].random;
        drawn[u] = variable != NULL;
        for (size_t i = 0; drawn[u] && i < count; i++) {
            stream numbers = stream_of(s->query->seed, i, (uint32_t)u);
            values[i * width + u] = distribution_draw(variable, &numbers);
        }
    }
    *out = (draws){drawn, count, values};
    return FMSS_OK;
}

/* With no draws, it takes only what monotonicity proves. */
static fmss_status find_fuzzy(study *s, reward measured, size_t draw_count, placed_laws *job)
{
    const measure_request request = study_request(s);
    const size_t level_count = job->table->level_count;
    const measure *f = NULL;
    draws pilot;
    TRY(draw_pilot(s, draw_count, &pilot));
    TRY(expectation_over_draws(&request, measured, pilot, &f));
    job->ends = (sweep){&s->cuts,
                        level_count,
                        1,
                        &f,
                        draw_count > 0 ? ATTAINED_END : PIN_ONLY,
                        true,
                        .share = draw_count > 0 ? 0.3 : 0.01};
    TRY(sweep_run(&job->ends, &s->threads, s->memory));
    return team_run(&s->threads, 2 * level_count * s->cuts.times.count, 0.01, read_witness, job);
}

fmss_status laws_prove(study *s, reward measured, const laws *table, bool *proved)
{
    placed_laws job = {.table = table};
    if (has_fuzzy_laws(&s->system))
        TRY(find_fuzzy(s, measured, 0, &job));
    *proved = !atomic_load(&job.missed);
    return FMSS_OK;
}

fmss_status laws_search(study *s, reward measured, const laws *table)
{
    const bool has_variables = s->system.variable_count > 0;
    if (has_variables)
        TRY(warn(s->notes, s->error, NOWHERE,
                 "hybrid has no proof that the result is monotone in the fuzzy rates and "
                 "probabilities: it takes them where the first %d draws have their extremes, which "
                 "may be too narrow for a rare event",
                 PILOT_DRAWS));
    return find_fuzzy(s, measured, has_variables ? PILOT_DRAWS : 1, &(placed_laws){.table = table});
}
