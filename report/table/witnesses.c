/* One unknown a line, and the rows that differ only in their last varying key side by side. */
#include "report/table/witnesses.h"

#include "base/number.h"
#include "report/table/text_grid.h"
#include "report/text.h"

static bool have_same_unknowns(const fmss_row *a, const fmss_row *b)
{
    if (a->witness_count != b->witness_count)
        return false;
    for (size_t i = 0; i < a->witness_count; i++)
        if (strcmp(a->witnesses[i].name, b->witnesses[i].name) != 0)
            return false;
    return true;
}

static void add_points(writer *out, const fmss_row *row, const text_grid *table, grid_group *group)
{
    const char **lower = grid_add_column(out, table, group, "at lower", true);
    const char **upper = grid_add_column(out, table, group, "at upper", true);
    for (size_t i = 0; lower != NULL && upper != NULL && i < row->witness_count; i++) {
        lower[i] = PRINTED(out, "%s", number_text(row->witnesses[i].at_lower).text);
        upper[i] = PRINTED(out, "%s", number_text(row->witnesses[i].at_upper).text);
    }
}

static void put_points(writer *out, const section *part, row_span run, row_keys across)
{
    const fmss_row *first = run.rows[0];
    text_grid table;
    if (!grid_start(out, first->witness_count, run.count, &table))
        return;
    const char **names = grid_add_column(out, &table, &table.keys, "unknown", false);
    for (size_t i = 0; names != NULL && i < first->witness_count; i++)
        names[i] = text_printable(out, first->witnesses[i].name);
    for (size_t i = 0; i < run.count; i++) {
        if (across != 0)
            table.groups[i].titles[0] = section_caption(out, part, "", run.rows[i], across);
        add_points(out, run.rows[i], &table, &table.groups[i]);
    }
    put(out, "\n");
    put(out, section_caption(out, part, part->title, first, ALL_KEYS & ~across));
    put(out, ": the values that attain each bound\n");
    grid_write(out, &table);
}

void put_witnesses(writer *out, const section *part)
{
    const row_span shown = part->shown;
    const row_keys varying = keys_varying(shown);
    row_keys across = 0;
    for (row_key key = KEY_SUBJECT; key < KEY_COUNT; key++)
        if (varying & KEY_BIT(key))
            across = KEY_BIT(key);

    for (size_t first = 0, end = 1; first < shown.count; first = end++) {
        const fmss_row *row = shown.rows[first];
        while (end < shown.count && (keys_differing(row, shown.rows[end]) & ~across) == 0 &&
               have_same_unknowns(row, shown.rows[end]))
            end++;
        if (row->witness_count > 0)
            put_points(out, part, (row_span){end - first, shown.rows + first}, across);
    }
}
