#include "analysis/study.h"

#include "base/parallel.h"

enum {
    MOST_ROWS = 10000000
};

fmss_status study_open(study *s)
{
    const compiled_system *source = s->system;
    for (size_t i = 0; i < s->query->levels.count; i++)
        APPEND(s->levels,
               s->query->levels.values[i] == FMSS_MEAN ? 0.5 : s->query->levels.values[i],
               s->memory, s->error);
    ALLOCATE(s->numbers, source->unknowns.count, s->memory, s->error);
    ALLOCATE(s->users, source->unknowns.count, s->memory, s->error);
    for (size_t u = 0; u < source->unknowns.count; u++)
        s->numbers[u] = source->numbers[u];
    for (size_t c = 0; c < source->parts.count; c++) {
        const system_part *part = &source->parts.items[c];
        for (size_t i = 0; part->used && i < part->process.law.input_count; i++)
            s->users[part->process.law.unknowns[i]]++;
    }

    const size_t threads = s->query->threads > 0 ? s->query->threads : parallel_default_threads();
    ALLOCATE(s->workers, threads, s->memory, s->error);
    for (s->worker_count = 0; s->worker_count < threads; s->worker_count++)
        s->workers[s->worker_count].study = s;
    return FMSS_OK;
}

void study_close(study *s)
{
    for (size_t i = 0; i < s->worker_count; i++) {
        process_solver_free(s->workers[i].chains);
        arena_free(&s->workers[i].kept);
        arena_free(&s->workers[i].task);
        arena_free(&s->workers[i].scratch);
    }
}

fmss_status worker_ready(worker *w)
{
    const size_t unknown_count = w->study->system->unknowns.count;
    if (w->chains != NULL)
        return FMSS_OK;
    ALLOCATE(w->box, unknown_count, &w->kept, &w->error);
    ALLOCATE(w->point, unknown_count, &w->kept, &w->error);
    TRY(process_solver_new(w->study->query->integrator, &w->chains, &w->error));
    process_solver_watch(w->chains, w->study->watch);
    return FMSS_OK;
}

size_t study_level(const study *s, double alpha)
{
    const size_t stand_in = study_wants_mean(s) ? study_mean_level(s) : SIZE_MAX;
    size_t level = 0;
    while (level < s->levels.count && (s->levels.items[level] != alpha || level == stand_in))
        level++;
    return level;
}

fmss_status study_need_level(study *s, double alpha)
{
    if (study_level(s, alpha) == s->levels.count)
        APPEND(s->levels, alpha, s->memory, s->error);
    return FMSS_OK;
}

size_t study_mean_level(const study *s)
{
    size_t level = 0;
    while (level < s->query->levels.count && s->query->levels.values[level] != FMSS_MEAN)
        level++;
    return level;
}

bool study_wants_mean(const study *s)
{
    return study_mean_level(s) < s->query->levels.count;
}

bool study_has_fuzzy_laws(const study *s)
{
    for (size_t u = 0; u < s->system->unknowns.count; u++)
        if (s->users[u] > 0)
            return true;
    return false;
}

bool study_cannot_solve(const study *s, const system_part *part)
{
    for (size_t i = 0; process_is_timed(&part->process) && i < s->query->times.count; i++)
        if (s->query->times.values[i] == FMSS_STEADY)
            return true;
    return false;
}

bool study_lists_states(const study *s, const system_part *part)
{
    return !part->is_demand && !study_cannot_solve(s, part);
}

expectation_request study_request(const study *s, reward measured, const interval *box, side end)
{
    return (expectation_request){.pool = &s->system->pool,
                                 .measured = measured,
                                 .unknown_count = s->system->unknowns.count,
                                 .box = box,
                                 .end = end,
                                 .watch = s->watch,
                                 .budget = s->query->budget};
}

fmss_status study_warn_of_doubt(study *s)
{
    return warn(&s->results->notes, s->error, NOWHERE,
                "some enclosed rows rest on a search of the box too: they are safe only if it "
                "found the extremes");
}

void grid_clamp(const grid *table, interval limits)
{
    for (size_t i = 0; i < table->subject_count * table->time_count * table->level_count; i++) {
        interval *range = &table->cells[i].range;
        *range =
            (interval){interval_clamp(limits, range->low), interval_clamp(limits, range->high)};
    }
}

static fmss_status check_row_count(study *s, double count)
{
    if (count > MOST_ROWS)
        return REFUSE(
            s->error, NOWHERE,
            "the query needs more than the limit of %d rows; ask for fewer times or levels",
            MOST_ROWS);
    return FMSS_OK;
}

fmss_status study_grid(study *s, size_t subject_count, size_t level_count, grid *out)
{
    const size_t time_count = s->query->times.count;
    TRY(check_row_count(s, (double)subject_count * (double)time_count * (double)level_count));
    *out = (grid){subject_count, time_count, level_count, NULL};
    ALLOCATE(out->cells, subject_count * time_count * level_count, s->memory, s->error);
    return FMSS_OK;
}

fmss_status study_add_row(study *s, fmss_row row, const cell *bounds, bool may_be_infinite)
{
    if (isnan(bounds->range.low) || isnan(bounds->range.high) ||
        (!may_be_infinite && isinf(interval_magnitude(bounds->range))))
        return FAIL(s->error, FMSS_SOLVER_FAILED, "the %s of %s by %s overflows", row.quantity,
                    row.subject, row.method);

    /* Two routes to one number may differ in the last digit. */
    row.lower = lesser(bounds->range.low, bounds->range.high) + 0.0;
    row.upper = greater(bounds->range.low, bounds->range.high) + 0.0;
    row.status = bounds->status;
    row.error = bounds->status == FMSS_SAMPLED ? bounds->error : (double)NAN;
    row.witness_count = row.alpha == FMSS_MEAN ? 0 : bounds->witness_count;
    if (row.witness_count > 0 &&
        (row.witnesses = arena_copy(&s->results->memory, bounds->witnesses, row.witness_count,
                                    sizeof *row.witnesses)) == NULL)
        return OUT_OF_MEMORY(s->error);
    APPEND(s->results->rows, row, &s->results->memory, s->error);
    return FMSS_OK;
}

fmss_status study_add_rows(study *s, row_set rows)
{
    fmss_results *results = s->results;
    const size_t level_count = rows.no_level ? 1 : s->query->levels.count;
    const size_t at_count = rows.at.count > 0 ? rows.at.count : 1;
    TRY(check_row_count(s, (double)results->rows.count + (double)s->query->times.count *
                                                             (double)level_count *
                                                             (double)at_count));
    const size_t count = s->query->times.count * level_count * at_count;
    fmss_row row = {.scenario = "base",
                    .quantity = measure_name(rows.quantity),
                    .method = method_name(rows.way)};
    row.subject = rows.subject == NULL ? NULL : arena_print(&results->memory, "%s", rows.subject);
    if (row.subject == NULL || !LIST_RESERVE(results->rows, count, &results->memory))
        return OUT_OF_MEMORY(s->error);

    for (size_t time = 0; time < s->query->times.count; time++)
        for (size_t level = 0; level < level_count; level++)
            for (size_t at = 0; at < at_count; at++) {
                row.time = s->query->times.values[time];
                row.alpha = rows.no_level ? (double)NAN : s->query->levels.values[level];
                row.at = rows.at.count > 0 ? rows.at.values[at] : (double)NAN;
                TRY(study_add_row(s, row, grid_at(rows.table, rows.index + at, time, level),
                                  rows.quantity == MTTF));
            }
    return FMSS_OK;
}

fmss_status study_at(study *s, interval range, axis *out)
{
    enum {
        STEPS = 100
    };
    double *points = NULL;
    *out = s->query->at;
    if (out->count > 0)
        return FMSS_OK;
    ALLOCATE(points, STEPS + 1, s->memory, s->error);
    if (range.high - range.low <= 1e-9 * interval_magnitude(range))
        range =
            interval_add(range, interval_multiply((interval){-0.5, 0.5},
                                                  interval_point(range.low == 0 ? 1 : range.low)));

    /* A step of two digits. The last point is past the range, where the function has reached 1. */
    const double least = (range.high - range.low) / (STEPS - 1.01);
    const double exponent = floor(log10(least)) - 1;
    const double scale = pow(10, fabs(exponent));
    const double digits = ceil(exponent < 0 ? least * scale : least / scale);
    const double first = floor((exponent < 0 ? range.low * scale : range.low / scale) / digits);
    for (size_t i = 0; i <= STEPS; i++) {
        const double whole = (first + (double)i) * digits;
        points[i] = exponent < 0 ? whole / scale : whole * scale;
    }
    if (!isfinite(points[0]) || !isfinite(points[STEPS]))
        return REFUSE(
            s->error, NOWHERE,
            "the range of the distribution function is not known; give its arguments with --at");
    *out = (axis){STEPS + 1, points, NULL};
    return FMSS_OK;
}
