#include "report/table/table.h"

#include "report/table/bounds.h"
#include "report/table/legend.h"
#include "report/table/plan.h"
#include "report/table/ranking.h"
#include "report/text.h"

static void put_lines(writer *out, const char *text)
{
    while (*text != '\0') {
        const size_t length = strcspn(text, "\n");
        put(out, text_printable(out, PRINTED(out, "%.*s", (int)length, text)));
        put(out, "\n");
        text += length + (text[length] == '\n');
    }
}

static row_span rows_of_quantity(writer *out, const fmss_results *results, const char *quantity)
{
    row_span found = {0, writer_allocate(out, results->rows.count, sizeof *found.rows)};
    for (size_t i = 0; found.rows != NULL && i < results->rows.count; i++)
        if (strcmp(row_measure(&results->rows.items[i]), quantity) == 0)
            found.rows[found.count++] = &results->rows.items[i];
    return found;
}

/* Whether no earlier row has the quantity of this one. */
static bool opens_quantity(const fmss_results *results, size_t index)
{
    const fmss_row *rows = results->rows.items;
    for (size_t i = index; i-- > 0;)
        if (strcmp(row_measure(&rows[i]), row_measure(&rows[index])) == 0)
            return false;
    return true;
}

static bool have_same_lines(row_span rows, size_t each)
{
    if (each == 0 || rows.count % each != 0)
        return false;
    for (size_t i = each; i < rows.count; i++)
        if (keys_differing(rows.rows[i], rows.rows[i % each]) != KEY_BIT(KEY_SCENARIO) ||
            keys_differing(rows.rows[i], rows.rows[i - i % each]) & KEY_BIT(KEY_SCENARIO))
            return false;
    return true;
}

/* Reorders one measure's rows, which come by scenario, so that each row of the base case is
 * followed by the same row of every scenario. False, with the rows as they were, unless there is a
 * base case and all have the same lines. Of differences, the first scenario leads. */
static bool scenarios_interleave(writer *out, row_span *rows)
{
    const size_t each = span_run(*rows, KEY_BIT(KEY_SCENARIO)).count;
    size_t base = 0;
    while (base < rows->count && !is_base(rows->rows[base]) && !is_difference(rows->rows[base]))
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

static void put_section(writer *out, const fmss_results *results, row_span rows)
{
    if (results->ranked_measure != NULL) {
        put_ranking(out, results, rows);
        return;
    }
    const section part = section_of(out, results, row_measure(rows.rows[0]), results->window, rows);
    put_bounds(out, &part);
    if (results->explained)
        put_witnesses(out, &part);
    put(out, "\n");
}

/* Returns whether any scenario stands beside the base case. */
static bool put_quantities(writer *out, const fmss_results *results)
{
    bool compared = false;
    for (size_t i = 0; i < results->rows.count && out->status == FMSS_OK; i++) {
        if (!opens_quantity(results, i))
            continue;
        row_span rows = rows_of_quantity(out, results, row_measure(&results->rows.items[i]));
        /* Scenarios that cannot stand beside the base case each get a section. */
        if (results->ranked_measure == NULL && scenarios_interleave(out, &rows)) {
            put_section(out, results, rows);
            compared = !is_difference(&results->rows.items[i]);
        } else {
            while (rows.count > 0)
                put_section(out, results, span_take(&rows, KEY_BIT(KEY_SCENARIO)));
        }
        arena_reset(&out->memory);
    }
    return compared;
}

void write_table(writer *out, const fmss_results *results)
{
    if (results->name != NULL) {
        put(out, text_printable(out, results->name));
        put(out, "\n\n");
    }
    if (results->summary != NULL) {
        put_lines(out, results->summary);
        return;
    }
    if (results->ranked_measure != NULL && results->rows.count == 0) {
        put(out, "There is nothing to rank: the measure depends on no component or parameter.\n");
        return;
    }
    bool compared = false;
    if (results->plans.count > 0)
        put_plans(out, results);
    else
        compared = put_quantities(out, results);
    put_legend(out, results, compared);
}
