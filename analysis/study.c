#include "analysis/study.h"

#include <omp.h>

enum {
    MOST_ROWS = 10000000
};

fmss_status study_open(study *s)
{
    const problem *source = s->problem;
    for (size_t i = 0; i < s->query->levels.count; i++)
        APPEND(s->levels, s->query->levels.values[i], s->memory, s->error);
    ALLOCATE(s->numbers, source->unknowns.count, s->memory, s->error);
    ALLOCATE(s->users, source->unknowns.count, s->memory, s->error);
    for (size_t u = 0; u < source->unknowns.count; u++)
        s->numbers[u] = source->unknowns.items[u].number;
    for (size_t c = 0; c < source->components.count; c++) {
        const component *part = &source->components.items[c];
        for (size_t i = 0; part->used && i < part->chain.law.input_count; i++)
            s->users[part->chain.law.unknowns[i]]++;
    }

    const size_t threads =
        s->query->threads > 0 ? s->query->threads : (size_t)omp_get_max_threads();
    ALLOCATE(s->workers, threads, s->memory, s->error);
    for (s->worker_count = 0; s->worker_count < threads; s->worker_count++)
        s->workers[s->worker_count].study = s;
    return FMSS_OK;
}

void study_close(study *s)
{
    for (size_t i = 0; i < s->worker_count; i++) {
        chain_solver_free(s->workers[i].chains);
        arena_free(&s->workers[i].kept);
        arena_free(&s->workers[i].task);
        arena_free(&s->workers[i].scratch);
    }
}

size_t study_level(const study *s, double alpha)
{
    size_t level = 0;
    while (level < s->levels.count && s->levels.items[level] != alpha)
        level++;
    return level;
}

fmss_status study_need_level(study *s, double alpha)
{
    if (study_level(s, alpha) == s->levels.count)
        APPEND(s->levels, alpha, s->memory, s->error);
    return FMSS_OK;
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

static fmss_status copy_witnesses(study *s, const cell *from, fmss_row *row)
{
    row->witness_count = from->witness_count;
    if (from->witness_count == 0)
        return FMSS_OK;
    row->witnesses = arena_copy(&s->results->memory, from->witnesses, from->witness_count,
                                sizeof *from->witnesses);
    return row->witnesses == NULL ? OUT_OF_MEMORY(s->error) : FMSS_OK;
}

fmss_status study_add_rows(study *s, measure quantity, method way, const char *subject,
                           const grid *table, size_t index)
{
    fmss_results *results = s->results;
    const axis times = s->query->times;
    const axis levels = s->query->levels;
    TRY(check_row_count(s, (double)(results->rows.count + times.count * levels.count)));
    fmss_row row = {.scenario = "base",
                    .quantity = measure_name(quantity),
                    .method = method_name(way),
                    .at = NAN,
                    .error = NAN};
    row.subject = subject == NULL ? NULL : arena_print(&results->memory, "%s", subject);
    if (row.subject == NULL ||
        !LIST_RESERVE(results->rows, times.count * levels.count, &results->memory))
        return OUT_OF_MEMORY(s->error);

    for (size_t t = 0; t < times.count; t++)
        for (size_t l = 0; l < levels.count; l++) {
            const cell *bounds = grid_at(table, index, t, l);
            if (!isfinite(bounds->range.low) || !isfinite(bounds->range.high))
                return FAIL(s->error, FMSS_SOLVER_FAILED, "the %s of %s by %s overflows",
                            row.quantity, subject, row.method);
            row.time = times.values[t];
            row.alpha = levels.values[l];

            /* Two routes to one number may differ in the last digit. */
            row.lower = lesser(bounds->range.low, bounds->range.high) + 0.0;
            row.upper = greater(bounds->range.low, bounds->range.high) + 0.0;
            row.status = bounds->status;
            row.witnesses = NULL;
            TRY(copy_witnesses(s, bounds, &row));
            results->rows.items[results->rows.count++] = row;
        }
    return FMSS_OK;
}
