#include "report/html/appendices.h"

#include "base/count.h"
#include "report/fields.h"
#include "report/html/commands.h"
#include "report/html/layers.h"
#include "report/text.h"

enum {
    MOST_LINES = 3000,
    SHORT_TABLE = 50, /* Lines. */
    HALF_PAGE = 78,   /* Characters, in print. */
    MOST_WITNESSES = 200,
    LONGEST_TEXT = 300000
};

/* ---- Tables -------------------------------------------------------------------------------- */

static const char *const TITLES[TOPIC_COUNT] = {
    [TOPIC_COURSE] = "Over time",
    [TOPIC_ANSWER] = "The answer",
    [TOPIC_INDICES] = "The answer by further methods",
    [TOPIC_PERFORMANCES] = "The states' performances",
    [TOPIC_STATES] = "The states' probabilities",
    [TOPIC_MARGIN] = "The risk of falling short",
    [TOPIC_MEAN_MARGIN] = "The risk of falling short, averaged over α",
    [TOPIC_SCENARIOS] = "Scenarios",
    [TOPIC_IMPORTANCE] = "What matters most",
    [TOPIC_PLAN] = "The plan",
};

/* As in CSV. */
static const char *const FIELDS[] = {"scenario", "quantity",   "subject",   "method", "time",
                                     "alpha",    "at",         "lower",     "upper",  "status",
                                     "error",    "safe_lower", "safe_upper"};

enum {
    FIELD_COUNT = COUNT_OF(FIELDS),
    FIELD_LOWER = 7,
    FIELD_UPPER
};

typedef struct line {
    numeral numbers[8];
    const char *cells[FIELD_COUNT];
} line;

/* Safe ends that only repeat the bounds are left out. */
static void spell(const fmss_row *row, line *out)
{
    const bool has_gap = field_has_gap(row);
    *out = (line){{field_time(row->time), field_alpha(row->alpha), field_number(row->at),
                   field_number(row->lower), field_number(row->upper), field_number(row->error),
                   field_number(has_gap ? row->safe_lower : (double)NAN),
                   field_number(has_gap ? row->safe_upper : (double)NAN)},
                  {row->scenario, row->quantity, row->subject, row->method, out->numbers[0].text,
                   out->numbers[1].text, out->numbers[2].text, out->numbers[3].text,
                   out->numbers[4].text, field_status(row->status), out->numbers[5].text,
                   out->numbers[6].text, out->numbers[7].text}};
}

/* Which fields the rows differ in, and so get a column. Returns the width of those columns. */
static size_t find_columns(writer *out, row_span rows, const line *first, bool *varies)
{
    size_t widths[FIELD_COUNT] = {0};
    size_t total = 0;
    varies[FIELD_LOWER] = varies[FIELD_UPPER] = true;
    for (size_t i = 0; i < rows.count; i++) {
        line own;
        spell(rows.rows[i], &own);
        for (size_t f = 0; f < FIELD_COUNT; f++) {
            const bool differs = strcmp(first->cells[f], own.cells[f]) != 0;
            varies[f] |= differs;
            if (i == 0 || (differs && i < MOST_LINES))
                widths[f] = greater_size(widths[f], text_width(text_printable(out, own.cells[f])));
        }
    }
    for (size_t f = 0; f < FIELD_COUNT; f++)
        total += varies[f] ? greater_size(widths[f], strlen(FIELDS[f])) + 1 : 0;
    return total;
}

/* A field that all rows share is said once. */
static void put_shared_fields(writer *out, const line *first, const bool *varies)
{
    put(out, "<p class=\"caption\">In all rows");
    const char *joint = ": ";
    for (size_t f = 0; f < FIELD_COUNT; f++)
        if (!varies[f] && first->cells[f][0] != '\0') {
            put_html(out, "%s%s <em>%s</em>", joint, FIELDS[f], first->cells[f]);
            joint = ", ";
        }
    put(out, ".</p>\n");
}

static void put_rows(writer *out, row_span rows)
{
    bool varies[FIELD_COUNT] = {false};
    line first;
    spell(rows.rows[0], &first);
    const size_t width = find_columns(out, rows, &first, varies);
    const bool suits_two_columns = rows.count > SHORT_TABLE && width <= HALF_PAGE;
    put_shared_fields(out, &first, varies);
    put_html(out, "<div class=\"scroll%s\"><table class=\"rows\">\n<thead><tr>",
             suits_two_columns ? " narrow" : "");
    for (size_t f = 0; f < FIELD_COUNT; f++)
        if (varies[f])
            put_html(out, "<th>%s", FIELDS[f]);
    put(out, "<tbody>\n");
    for (size_t i = 0; i < rows.count && i < MOST_LINES; i++) {
        line own;
        spell(rows.rows[i], &own);
        put(out, "<tr>");
        for (size_t f = 0; f < FIELD_COUNT; f++)
            if (varies[f])
                put_html(out, "<td>%s", own.cells[f]);
        put(out, "\n");
    }
    put(out, "</table></div>\n");
    if (rows.count > MOST_LINES)
        put_omission(out, PRINTED(out, "The last %zu rows are left out", rows.count - MOST_LINES),
                     "the command above gives them all");
}

static void put_attaining_values(const html_page *html)
{
    writer *out = html->out;
    const fmss_row *row = extremes_of(lead_rows(html)).widest;
    if (row == NULL || !html->report->asked.explain)
        return;
    if (row->witness_count == 0) {
        put_omission(out, "No values are listed for the answer's bounds",
                     "no one point attains them, or nothing is unknown");
        return;
    }
    put(out, "<details><summary>The values that give the answer's bounds</summary>\n"
             "<div class=\"scroll\"><table class=\"rows\">\n"
             "<thead><tr><th>value<th>at the lower bound<th>at the upper<tbody>\n");
    for (size_t i = 0; i < row->witness_count && i < MOST_WITNESSES; i++) {
        const fmss_witness *one = &row->witnesses[i];
        put_html(out, "<tr><td>%s<td>%s <td>%s\n", one->name, field_number(one->at_lower).text,
                 field_number(one->at_upper).text);
    }
    put(out, "</table></div>\n");
    if (row->witness_count > MOST_WITNESSES)
        put_omission(out, "Further values are left out", "the answer's command gives them all");
    put(out, "</details>\n");
}

/* Within each scenario and quantity. */
static void order_methods(writer *out, row_span rows)
{
    for (size_t first = 0, end = 1; first < rows.count; first = end++) {
        const fmss_row *row = rows.rows[first];
        while (end < rows.count && strcmp(rows.rows[end]->quantity, row->quantity) == 0 &&
               strcmp(rows.rows[end]->scenario, row->scenario) == 0)
            end++;
        lead_with_extension(out, (row_span){end - first, rows.rows + first});
    }
}

void put_tables(const html_page *html)
{
    writer *out = html->out;
    put(out,
        "<p>Each table has the rows of a plot, and the command that computes them. A status of "
        "<em>exact</em> is proved; <em>searched</em> is attained, but a wider bound is not "
        "ruled out, short of any <em>safe_lower</em> and <em>safe_upper</em>; <em>enclosed</em> is "
        "safe, and perhaps too wide; <em>sampled</em> is "
        "estimated, with a standard error.</p>\n");
    for (topic subject = 0; subject < TOPIC_COUNT; subject++) {
        const row_span rows = rows_shown(html, subject);
        if (rows.count == 0)
            continue;
        put_html(out, "<details><summary>%s (%zu row%s)</summary>\n", TITLES[subject], rows.count,
                 plural(rows.count));
        const topic_result *item = &html->report->topics[subject];
        put_command(html, item->command, &item->query);
        order_methods(out, rows);
        put_rows(out, rows);
        put(out, "</details>\n");
    }
    put_attaining_values(html);
}

/* ---- Sources ------------------------------------------------------------------------------- */

/* Line breaks and tabs are kept, and other control characters are not. */
static void put_text(writer *out, const char *text)
{
    const char *start = text;
    put(out, "<pre class=\"model\">\n");
    while (*text != '\0' && text - start < LONGEST_TEXT) {
        const size_t length = strcspn(text, "\r\n\t");
        put_html(out, "%s", PRINTED(out, "%.*s", (int)length, text));
        text += length;
        if (*text != '\0')
            put_bytes(out, text++, 1);
    }
    put(out, "</pre>\n");
    if (*text != '\0')
        put_omission(out, "The rest of this file is left out", "it is too long");
}

static void put_other_files(const html_page *html)
{
    writer *out = html->out;
    const source_file *files = html->report->files.items;
    const size_t count = html->report->files.count;
    for (size_t i = 0; i < count; i++)
        if (files[i].text != NULL) {
            put_html(out, "<p>The subsystem's file <code>%s</code>:</p>\n", files[i].path);
            put_text(out, files[i].text);
        }
    bool any = false;
    for (size_t i = 0; i < count; i++)
        if (files[i].text == NULL) {
            put(out, any ? ", " : "<p>The model also reads, and this page does not hold: ");
            put_html(out, "<code>%s</code>", files[i].path);
            any = true;
        }
    put(out, any ? ".</p>\n" : "");
}

void put_sources(const html_page *html)
{
    writer *out = html->out;
    const report_contents *report = html->report;
    put_html(out, "<p>Made by fmss %s. This command makes it again:</p>\n", fmss_version());
    put_command(html, "report", &report->asked);
    if (report->text == NULL) {
        put_omission(out, "The model's text is left out", "a program built the model");
        return;
    }
    put(out, report->settings.count > 0
                 ? "<p>The model's file, before the changes that <code>--set</code> makes:</p>\n"
                 : "<p>The model's file:</p>\n");
    put_text(out, report->text);
    put_other_files(html);
}
