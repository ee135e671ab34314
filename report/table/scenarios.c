#include "report/table/scenarios.h"

static bool have_same_lines(row_span rows, size_t each)
{
    if (rows.count % each != 0)
        return false;
    for (size_t i = each; i < rows.count; i++)
        if (keys_differing(rows.rows[i], rows.rows[i % each]) != KEY_BIT(KEY_SCENARIO) ||
            keys_differing(rows.rows[i], rows.rows[i - i % each]) & KEY_BIT(KEY_SCENARIO))
            return false;
    return true;
}

bool scenarios_interleave(writer *out, row_span *rows)
{
    const size_t each = span_run(*rows, 0, KEY_BIT(KEY_SCENARIO)).count;
    size_t base = 0;
    while (base < rows->count && !is_base(rows->rows[base]))
        base += each;
    if (each == rows->count || base >= rows->count || !have_same_lines(*rows, each))
        return false;
    row_span mixed = {0, writer_allocate(out, rows->count, sizeof *mixed.rows)};
    if (mixed.rows == NULL)
        return false;
    for (size_t line = 0; line < each; line++) {
        mixed.rows[mixed.count++] = rows->rows[base + line];
        for (size_t first = 0; first < rows->count; first += each)
            if (first != base)
                mixed.rows[mixed.count++] = rows->rows[first + line];
    }
    *rows = mixed;
    return true;
}

/* With its sign, and as accurate as the bounds of `row`. NULL where a bound is infinite. */
static const char *change_text(writer *out, rounding style, const fmss_row *row, double change)
{
    if (!isfinite(change))
        return NULL;
    if (fabs(change) <= 1e-13 * fmax(fabs(row->lower), fabs(row->upper)))
        return "0";
    const fmss_row size = {.lower = fabs(change), .upper = fabs(change), .error = row->error};
    return PRINTED(out, "%s%s", change < 0 ? "-" : "+", round_bounds(style, &size).lower.text);
}

void add_changes(writer *out, rounding style, row_span series, const text_grid *table,
                 grid_group *group)
{
    const bool crisp = group->count == 1;
    const char **centres = grid_add_column(out, table, group, crisp ? "change" : "centre", true);
    const char **widths = crisp ? NULL : grid_add_column(out, table, group, "width", true);
    const fmss_row *base = series.rows[0];
    for (size_t i = 1; centres != NULL && i < series.count; i++) {
        const fmss_row *row = series.rows[i];
        if (is_base(row)) {
            base = row;
            continue;
        }
        const double lower = row->lower - base->lower;
        const double upper = row->upper - base->upper;
        centres[i] = change_text(out, style, row, (lower + upper) / 2);
        if (widths != NULL)
            widths[i] = change_text(out, style, row, upper - lower);
    }
}
