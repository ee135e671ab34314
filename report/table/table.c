#include "report/table/table.h"

#include "report/table/bounds.h"
#include "report/table/legend.h"
#include "report/table/plan.h"
#include "report/table/ranking.h"
#include "report/table/scenarios.h"
#include "report/table/witnesses.h"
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

/* Whether no earlier row has the quantity of this one. */
static bool opens_quantity(const fmss_results *results, size_t index)
{
    const fmss_row *rows = results->rows.items;
    for (size_t i = index; i-- > 0;)
        if (strcmp(rows[i].quantity, rows[index].quantity) == 0)
            return false;
    return true;
}

static void put_section(writer *out, const fmss_results *results, row_span rows)
{
    const section part = section_of(out, results, rows.rows[0]->quantity, rows);
    put_bounds(out, &part);
    if (results->explained)
        put_witnesses(out, &part);
    put(out, "\n");
}

/* Returns whether scenarios stand beside the base case. Else each has a section of its own. */
static bool put_measure(writer *out, const fmss_results *results, row_span rows)
{
    if (rows.count > 0 && scenarios_interleave(out, &rows)) {
        put_section(out, results, rows);
        return true;
    }
    for (size_t first = 0; first < rows.count;) {
        const row_span scenario = span_run(rows, first, KEY_BIT(KEY_SCENARIO));
        first += scenario.count;
        put_section(out, results, scenario);
    }
    return false;
}

/* Returns whether any scenario stands beside the base case. */
static bool put_quantities(writer *out, const fmss_results *results)
{
    bool compared = false;
    for (size_t i = 0; i < results->rows.count && out->status == FMSS_OK; i++) {
        if (!opens_quantity(results, i))
            continue;
        const row_span rows = rows_of_quantity(out, results, results->rows.items[i].quantity);
        if (results->ranked_measure != NULL)
            put_rankings(out, results, rows);
        else
            compared |= put_measure(out, results, rows);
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
