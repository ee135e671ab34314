#include "analysis/rows.h"

static fmss_status copy_witnesses(row_writer *out, const cell *bounds, fmss_row *row)
{
    arena *memory = &out->results->memory;
    fmss_witness *witnesses = NULL;
    if (out->names == NULL)
        ALLOCATE(out->names, out->system->unknowns.count, memory, out->error);
    ALLOCATE(witnesses, bounds->witness_count, memory, out->error);
    for (size_t i = 0; i < bounds->witness_count; i++) {
        const witness_pair pair = bounds->witnesses[i];
        const char **name = &out->names[pair.unknown];
        if (*name == NULL &&
            (*name = arena_print(memory, "%s", out->system->unknowns.items[pair.unknown].name)) ==
                NULL)
            return OUT_OF_MEMORY(out->error);
        witnesses[i] = (fmss_witness){*name, pair.at[LOWER], pair.at[UPPER]};
    }
    row->witness_count = bounds->witness_count;
    row->witnesses = witnesses;
    return FMSS_OK;
}

/* What was widened around the find of a search is neither attained nor safe. Only `extension` has
 * safe ends to give in its place. */
static fmss_row_status status_of(caveat caveats, method way)
{
    if (caveats & SAMPLED)
        return FMSS_SAMPLED;
    if (caveats & ENCLOSED && (way == EXTENSION || !(caveats & SEARCHED)))
        return FMSS_ENCLOSED;
    return caveats & SEARCHED ? FMSS_SEARCHED : FMSS_EXACT;
}

static void set_ends(fmss_row *row, const row_heading *heading, const cell *bounds)
{
    const bool has_proof = heading->way == EXTENSION && row->status != FMSS_SAMPLED;
    const interval safe = cell_safe_within(bounds, heading->limits);
    const interval range = row->status == FMSS_ENCLOSED ? safe : cell_ends(bounds);
    row->lower = range.low + 0.0;
    row->upper = range.high + 0.0;
    row->safe_lower = has_proof ? safe.low + 0.0 : (double)NAN;
    row->safe_upper = has_proof ? safe.high + 0.0 : (double)NAN;
}

fmss_status row_add(row_writer *out, const row_heading *heading, fmss_row row, const cell *bounds)
{
    const interval range = bounds->range;
    row.quantity = heading->quantity;
    row.method = method_name(heading->way);
    if (isnan(range.low) || isnan(range.high) ||
        (!heading->may_be_infinite && isinf(interval_magnitude(range))))
        return FAIL(out->error, FMSS_SOLVER_FAILED, "the %s of %s by %s overflows", row.quantity,
                    row.subject, row.method);
    row.status = status_of(bounds->caveats, heading->way);
    set_ends(&row, heading, bounds);
    row.error = row.status == FMSS_SAMPLED ? bounds->error : (double)NAN;
    if (bounds->witness_count > 0 && row.alpha != FMSS_MEAN)
        TRY(copy_witnesses(out, bounds, &row));
    APPEND(out->results->rows, row, &out->results->memory, out->error);
    return FMSS_OK;
}

static fmss_status add_entry(row_writer *out, row_heading heading, const answer_entry *entry)
{
    fmss_row row = {0};
    if ((row.subject = arena_print(&out->results->memory, "%s", entry->subject)) == NULL)
        return OUT_OF_MEMORY(out->error);
    for (size_t time = 0; time < heading.times.count; time++)
        for (size_t level = 0; level < heading.levels.count; level++)
            for (size_t at = 0; at < entry->table.subject_count; at++) {
                const cell *bounds = grid_at(&entry->table, at, time, level);
                row.time = heading.times.values[time];
                row.alpha = heading.levels.values[level];
                row.at = entry->at.count > 0 ? entry->at.values[at] : (double)NAN;
                if (!heading.has_gaps || !isnan(bounds->range.low))
                    TRY(row_add(out, &heading, row, bounds));
            }
    return FMSS_OK;
}

fmss_status rows_add(row_writer *out, row_heading heading, const answer *found)
{
    static const double NO_LEVEL = NAN;
    fmss_results *results = out->results;
    double count = 0;
    if (found->no_level)
        heading.levels = (axis){1, &NO_LEVEL, NULL};
    for (size_t i = 0; i < found->entries.count; i++)
        count += (double)found->entries.items[i].table.subject_count * (double)heading.times.count *
                 (double)heading.levels.count;
    TRY(check_row_count((double)results->rows.count + count, out->error));
    if (!LIST_RESERVE(results->rows, (size_t)count, &results->memory))
        return OUT_OF_MEMORY(out->error);
    for (size_t i = 0; i < found->entries.count; i++)
        TRY(add_entry(out, heading, &found->entries.items[i]));
    return FMSS_OK;
}
