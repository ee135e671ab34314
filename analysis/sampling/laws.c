#include "analysis/sampling/laws.h"

#include "analysis/bounds/bounds.h"
#include "fuzzy/distribution.h"
#include "fuzzy/draw.h"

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
    if (!study_wants_mean(s) || !study_has_fuzzy_laws(s))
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
        TRY(study_need_level(s, knot_level(knot, count)));
    return FMSS_OK;
}

double *laws_at(const laws *table, size_t part, size_t time, size_t level, side end)
{
    const system_part *source = &table->source->parts.items[part];
    const size_t row = is_fuzzy(source) ? (time * table->level_count + level) * 2 + end : time;
    return table->sums[part] + row * source->process.state_count;
}

fmss_status running_sums(worker *w, const system_part *part, size_t when, double *sums)
{
    const size_t count = part->process.state_count;
    double *inputs = NULL;
    arena_reset(&w->scratch);
    ALLOCATE(inputs, part->process.law.input_count, &w->scratch, &w->error);
    for (size_t i = 0; i < part->process.law.input_count; i++)
        inputs[i] = w->point[part->process.law.unknowns[i]];
    TRY(process_probabilities(w->chains, &part->process, inputs, when, sums, &w->error));
    for (size_t state = 1; state < count; state++)
        sums[state] += sums[state - 1];
    for (size_t state = 0; state < count; state++)
        sums[state] = sums[count - 1] > 0 ? sums[state] / sums[count - 1] : 1;
    return FMSS_OK;
}

static fmss_status find_crisp(worker *w, void *context, size_t index)
{
    const axis times = w->study->query->times;
    const system_part *part = &w->study->system->parts.items[index];
    TRY(worker_ready(w));
    process_solver_set_times(w->chains, times.count, times.values);
    for (size_t time = 0; time < times.count && part->used && !is_fuzzy(part); time++)
        TRY(running_sums(w, part, time, laws_at(context, index, time, 0, LOWER)));
    return FMSS_OK;
}

fmss_status laws_open(study *s, bool with_fuzzy, laws *out)
{
    const compiled_system *source = s->system;
    *out = (laws){.source = source, .knot_count = with_fuzzy ? knot_count(s) : 0};
    out->level_count = out->knot_count > 0 ? s->levels.count : s->query->levels.count;
    ALLOCATE(out->knots, out->knot_count, s->memory, s->error);
    for (size_t knot = 0; knot < out->knot_count; knot++)
        out->knots[knot] = study_level(s, knot_level(knot, out->knot_count));
    ALLOCATE(out->sums, source->parts.count, s->memory, s->error);
    for (size_t c = 0; c < source->parts.count; c++) {
        const system_part *part = &source->parts.items[c];
        const size_t rows = !is_fuzzy(part) ? 1 : with_fuzzy ? 2 * out->level_count : 0;
        if (part->used)
            ALLOCATE(out->sums[c], s->query->times.count * rows * part->process.state_count,
                     s->memory, s->error);
    }
    return study_run(s, source->parts.count, 0.01, find_crisp, out);
}

typedef struct reading {
    const laws *table;
    atomic_bool missed;
} reading;

static fmss_status read_fuzzy(worker *w, void *context, bound_place at, bool found)
{
    reading *job = context;
    const compiled_system *source = w->study->system;
    if (!found)
        atomic_store(&job->missed, true);
    for (size_t c = 0; found && c < source->parts.count; c++) {
        const system_part *part = &source->parts.items[c];
        if (part->used && is_fuzzy(part))
            TRY(running_sums(w, part, at.when, laws_at(job->table, c, at.time, at.level, at.end)));
    }
    return FMSS_OK;
}

static fmss_status draw_pilot(study *s, size_t count, draws *out)
{
    const size_t width = s->system->unknowns.count;
    bool *drawn = NULL;
    double *values = NULL;
    ALLOCATE(drawn, width, s->memory, s->error);
    ALLOCATE(values, count * width, s->memory, s->error);
    for (size_t u = 0; u < width; u++) {
        const distribution *variable = s->system->unknowns.items[u].random;
        drawn[u] = variable != NULL;
        for (size_t i = 0; drawn[u] && i < count; i++) {
            stream numbers = stream_of(s->query->seed, i, (uint32_t)u);
            values[i * width + u] = distribution_draw(variable, &numbers);
        }
    }
    *out = (draws){drawn, count, values};
    return FMSS_OK;
}

static fmss_status find_fuzzy(study *s, reward measured, size_t draw_count, reading *job)
{
    point_reader reader = {.read = read_fuzzy, .context = job};
    TRY(draw_pilot(s, draw_count, &reader.pilot));
    return bound_points(s, measured, job->table->level_count, &reader);
}

fmss_status laws_prove(study *s, reward measured, const laws *table, bool *proved)
{
    reading job = {.table = table};
    if (study_has_fuzzy_laws(s))
        TRY(find_fuzzy(s, measured, 0, &job));
    *proved = !atomic_load(&job.missed);
    return FMSS_OK;
}

fmss_status laws_search(study *s, reward measured, const laws *table)
{
    const bool has_variables = s->system->variable_count > 0;
    if (has_variables)
        TRY(warn(&s->results->notes, s->error, NOWHERE,
                 "hybrid has no proof that the result is monotone in the fuzzy rates and "
                 "probabilities: it takes them where the first %d draws have their extremes, which "
                 "may be too narrow for a rare event",
                 PILOT_DRAWS));
    return find_fuzzy(s, measured, has_variables ? PILOT_DRAWS : 1, &(reading){.table = table});
}
