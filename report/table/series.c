#include "report/table/series.h"

#include "report/fields.h"

/* Where no line has two different bounds, one column is enough. */
static void add_bounds(writer *out, rounding style, row_span series, const text_grid *table,
                       grid_group *group)
{
    const char **lower = grid_add_column(out, table, group, "lower", true);
    const char **upper = grid_add_column(out, table, group, "upper", true);
    if (lower == NULL || upper == NULL)
        return;
    bool crisp = true;
    for (size_t i = 0; i < series.count; i++) {
        if (series.rows[i] == NULL)
            continue;
        const rounded_bounds shown = round_bounds(style, series.rows[i]);
        lower[i] = PRINTED(out, "%s", shown.lower.text);
        upper[i] = PRINTED(out, "%s", shown.upper.text);
        crisp = crisp && shown.single;
    }
    if (crisp) {
        group->count = 1;
        group->columns[0].heading = "value";
    }
}

static void add_complements(writer *out, rounding style, row_span series, bool crisp,
                            const text_grid *table, grid_group *group)
{
    const char **lower = NULL;
    const char **upper = NULL;
    for (size_t i = 0; i < series.count; i++) {
        const rounded_bounds rest =
            series.rows[i] == NULL ? (rounded_bounds){0} : round_complements(style, series.rows[i]);
        if (rest.lower.text[0] == '\0' && rest.upper.text[0] == '\0')
            continue;
        if (lower == NULL) {
            lower = grid_add_column(out, table, group, crisp ? "1 - value" : "1 - lower", false);
            upper = crisp ? lower : grid_add_column(out, table, group, "1 - upper", false);
        }
        if (lower == NULL || upper == NULL)
            return;
        upper[i] = rest.upper.text[0] == '\0' ? NULL : PRINTED(out, "%s", rest.upper.text);
        lower[i] = rest.lower.text[0] == '\0' ? NULL : PRINTED(out, "%s", rest.lower.text);
    }
}

static void add_safe_ends(writer *out, rounding style, row_span series, const text_grid *table,
                          grid_group *group)
{
    const char **lower = NULL;
    const char **upper = NULL;
    for (size_t i = 0; i < series.count; i++) {
        rounded_bounds safe;
        if (series.rows[i] == NULL || !round_safe_ends(style, series.rows[i], &safe))
            continue;
        if (lower == NULL) {
            lower = grid_add_column(out, table, group, "safe lower", true);
            upper = grid_add_column(out, table, group, "safe upper", true);
        }
        if (lower == NULL || upper == NULL)
            return;
        lower[i] = PRINTED(out, "%s", safe.lower.text);
        upper[i] = PRINTED(out, "%s", safe.upper.text);
    }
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

/* The change from the base case in centre, and in width where there is one. `base` is the first
 * row of the series. */
static void add_changes(writer *out, rounding style, row_span series, const fmss_row *base,
                        bool crisp, const text_grid *table, grid_group *group)
{
    style.are_probabilities = false;
    const char **centres = grid_add_column(out, table, group, crisp ? "change" : "centre", true);
    const char **widths = crisp ? NULL : grid_add_column(out, table, group, "width", true);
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

static void add_errors(writer *out, row_span series, const text_grid *table, grid_group *group)
{
    const char **cells = NULL;
    for (size_t i = 0; i < series.count; i++) {
        if (series.rows[i] == NULL || isnan(series.rows[i]->error))
            continue;
        if (cells == NULL)
            cells = grid_add_column(out, table, group, "error", true);
        if (cells != NULL)
            cells[i] = PRINTED(out, "%s", round_error(series.rows[i]->error).text);
    }
}

/* A status that the whole series has goes into its title. */
static void add_statuses(writer *out, row_span series, fmss_row_status first,
                         const text_grid *table, grid_group *group)
{
    size_t alike = 0;
    while (alike < series.count &&
           (series.rows[alike] == NULL || series.rows[alike]->status == first))
        alike++;
    if (alike == series.count) {
        group->titles[0] = PRINTED(out, "%s (%s)", group->titles[0], field_status(first));
        return;
    }
    const char **cells = grid_add_column(out, table, group, "status", false);
    for (size_t i = 0; cells != NULL && i < series.count; i++)
        if (series.rows[i] != NULL)
            cells[i] = field_status(series.rows[i]->status);
}

void add_series(writer *out, const section *part, rounding style, row_keys across, row_span series,
                const text_grid *table, grid_group *group)
{
    const fmss_row *first = NULL;
    for (size_t i = 0; first == NULL; i++)
        first = series.rows[i];
    const char *value = section_caption(out, part, "", first, across & ~KEY_BIT(KEY_METHOD));
    group->titles[0] = key_text(out, part, first, KEY_METHOD);
    group->titles[1] = value[0] == '\0' ? NULL : value;
    add_bounds(out, style, series, table, group);
    const bool crisp = group->count == 1;
    add_complements(out, style, series, crisp, table, group);
    if (part->compared)
        add_changes(out, style, series, first, crisp, table, group);
    add_safe_ends(out, style, series, table, group);
    add_errors(out, series, table, group);
    add_statuses(out, series, first->status, table, group);
}
