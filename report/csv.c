#include "report/csv.h"

#include "report/decimal.h"
#include "report/fields.h"
#include "report/text.h"

/* A spreadsheet evaluates such a cell, quoted or not, unless an apostrophe comes first. */
static bool starts_formula(const char *text)
{
    return strspn(text + strspn(text, " "), "=+-@") > 0;
}

/* `text` as it stands between quotes. */
static const char *escaped(writer *out, const char *text)
{
    text = text_printable(out, text);
    if (strchr(text, '"') == NULL)
        return text;
    char *copy = writer_allocate(out, strlen(text) + 1, 2);
    if (copy == NULL)
        return "";
    for (char *end = copy; *text != '\0'; text++) {
        *end++ = *text;
        if (*text == '"')
            *end++ = '"';
    }
    return copy;
}

/* Spreadsheets in many languages split at a semicolon too. */
static const char *cell(writer *out, const char *text)
{
    const char *quote = strpbrk(text, ",;\"") == NULL ? "" : "\"";
    return PRINTED(out, "%s%s%s%s", quote, starts_formula(text) ? "'" : "", escaped(out, text),
                   quote);
}

static char *append_field(char *end, double number)
{
    *end++ = ',';
    return isnan(number) ? end : decimal_append(end, number);
}

static void put_witness(writer *out, const fmss_row *row, bool upper)
{
    put(out, ",");
    if (row->witness_count == 0)
        return;
    put(out, starts_formula(row->witnesses[0].name) ? "\"'" : "\"");
    for (size_t i = 0; i < row->witness_count; i++) {
        const fmss_witness *witness = &row->witnesses[i];
        put(out, i == 0 ? "" : "; ");
        put(out, escaped(out, witness->name));
        put(out, "=");
        put(out, field_number(upper ? witness->at_upper : witness->at_lower).text);
    }
    put(out, "\"");
}

static void put_from_alpha(writer *out, const fmss_row *row, bool explained)
{
    char text[6 * sizeof(numeral)];
    char *end = row->alpha == FMSS_MEAN ? stpcpy(text, ",mean") : append_field(text, row->alpha);
    end = append_field(end, row->at);
    end = append_field(end, row->lower);
    end = append_field(end, row->upper);
    *end++ = ',';
    end = append_field(stpcpy(end, field_status(row->status)), row->error);
    put_bytes(out, text, (size_t)(end - text));
    if (explained) {
        put_witness(out, row, false);
        put_witness(out, row, true);
    }
    end = append_field(append_field(text, row->safe_lower), row->safe_upper);
    *end++ = '\n';
    put_bytes(out, text, (size_t)(end - text));
}

void write_csv(writer *out, const fmss_results *results)
{
    put(out, "scenario,quantity,subject,method,time,alpha,at,lower,upper,status,error");
    put(out, results->explained ? ",lower_witness,upper_witness" : "");
    put(out, ",safe_lower,safe_upper\n");

    const char *names = "";
    numeral time = {""};
    for (size_t i = 0; i < results->rows.count && out->status == FMSS_OK; i++) {
        const fmss_row *row = &results->rows.items[i];
        if (i == 0 || !field_same_names(row, row - 1)) {
            arena_reset(&out->memory);
            names = PRINTED(out, "%s,%s,%s,%s,", cell(out, row->scenario), cell(out, row->quantity),
                            cell(out, row->subject), cell(out, row->method));
        }
        if (i == 0 || !field_same(row->time, row[-1].time))
            time = field_time(row->time);
        put(out, names);
        put(out, time.text);
        put_from_alpha(out, row, results->explained);
    }
}
