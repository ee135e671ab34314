/* Rows laid out for reading. */
#include "report/formats.h"
#include "report/table/parts.h"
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
    section part;
    for (size_t next = 0; next < results->rows.count && out->status == FMSS_OK;) {
        if (!section_read(out, results, &next, &part))
            return;
        put_bounds(out, &part);
        if (results->explained)
            put_witnesses(out, &part);
        put(out, "\n");
        arena_reset(&out->memory);
    }
    put_legend(out, results);
}
