#include "report/json.h"

#include <jansson.h>

#include "report/fields.h"
#include "report/text.h"

static const char *dumped(writer *out, const json_t *string, size_t flags)
{
    const size_t size = json_dumpb(string, NULL, 0, flags);
    char *text = size == 0 ? NULL : writer_allocate(out, size + 1, 1);
    const bool done = text != NULL && json_dumpb(string, text, size, flags) == size;
    return writer_checked(out, done ? text : NULL);
}

/* `text` as a JSON string, or null. */
static const char *quoted(writer *out, const char *text)
{
    if (text == NULL)
        return "null";
    const char *printable = text_printable(out, text);
    json_t *string = json_string(text);
    if (string == NULL) /* It is not UTF-8. */
        string = json_string(printable);

    /* Jansson leaves the control characters above ASCII raw unless it escapes all that are. */
    const size_t flags = JSON_ENCODE_ANY | (printable == text ? 0 : JSON_ENSURE_ASCII);
    const char *escaped = dumped(out, string, flags);
    json_decref(string);
    return escaped;
}

/* A field that is a word, such as "steady", "mean" or "inf", becomes a string. */
static void put_field(writer *out, const char *before, numeral field)
{
    const bool word = field.text[field.text[0] == '-'] > '9';
    put(out, before);
    if (word)
        put(out, "\"");
    put(out, field.text[0] == '\0' ? "null" : field.text);
    if (word)
        put(out, "\"");
}

typedef struct known_name {
    const char *name, *key;
} known_name;

/* The quoted names of the witnesses last written, which the next row is likely to share. */
typedef LIST(known_name) known_names;

static fmss_status learn_names(writer *out, const fmss_row *row, known_names *known)
{
    for (size_t i = 0; i < row->witness_count; i++) {
        const char *name = row->witnesses[i].name;
        if (i == known->count)
            APPEND(*known, ((known_name){name, quoted(out, name)}), &out->memory, NULL);
        else if (strcmp(known->items[i].name, name) != 0)
            known->items[i] = (known_name){name, quoted(out, name)};
    }
    return FMSS_OK;
}

static void put_point(writer *out, const fmss_row *row, const known_names *known, bool upper)
{
    for (size_t i = 0; i < row->witness_count; i++) {
        const fmss_witness *witness = &row->witnesses[i];
        put(out, i == 0 ? "{" : ", ");
        put(out, known->items[i].key);
        put_field(out, ": ", field_number(upper ? witness->at_upper : witness->at_lower));
    }
    put(out, "}");
}

static void put_witness(writer *out, const fmss_row *row, known_names *known)
{
    if (row->witness_count == 0) {
        put(out, ", \"witness\": null");
    } else if (learn_names(out, row, known) != FMSS_OK) {
        writer_exhausted(out);
    } else {
        put(out, ", \"witness\": {\"lower\": ");
        put_point(out, row, known, false);
        put(out, ", \"upper\": ");
        put_point(out, row, known, true);
        put(out, "}");
    }
}

static void put_from_time(writer *out, const fmss_row *row)
{
    put_field(out, ", \"time\": ", field_time(row->time));
    put_field(out, ", \"alpha\": ", field_alpha(row->alpha));
    put_field(out, ", \"at\": ", field_number(row->at));
    put_field(out, ", \"lower\": ", field_number(row->lower));
    put_field(out, ", \"upper\": ", field_number(row->upper));
    put(out, ", \"status\": \"");
    put(out, field_status(row->status));
    put_field(out, "\", \"error\": ", field_number(row->error));
}

static void put_rows(writer *out, const fmss_results *results)
{
    const char *names = "";
    known_names known = {0};
    for (size_t i = 0; i < results->rows.count && out->status == FMSS_OK; i++) {
        const fmss_row *row = &results->rows.items[i];
        if (i == 0 || !field_same_names(row, row - 1))
            names =
                PRINTED(out, "\"scenario\": %s, \"quantity\": %s, \"subject\": %s, \"method\": %s",
                        quoted(out, row->scenario), quoted(out, row->quantity),
                        quoted(out, row->subject), quoted(out, row->method));
        put(out, i == 0 ? "\n    {" : ",\n    {");
        put(out, names);
        put_from_time(out, row);
        if (results->explained)
            put_witness(out, row, &known);
        put_field(out, ", \"safe_lower\": ", field_number(row->safe_lower));
        put_field(out, ", \"safe_upper\": ", field_number(row->safe_upper));
        put(out, "}");
    }
}

void write_json(writer *out, const fmss_results *results)
{
    put(out, "{\n  \"format\": 1,\n  \"model\": ");
    put(out, quoted(out, results->name));
    if (results->period_count > 0)
        put(out, PRINTED(out, ",\n  \"span\": {\"periods\": %zu, \"period_length\": %s}",
                         results->period_count, field_number(results->period_length).text));
    put(out, ",\n  \"rows\": [");
    put_rows(out, results);
    put(out, results->rows.count == 0 ? "" : "\n  ");
    put(out, "],\n  \"warnings\": [");
    for (size_t i = 0; i < results->notes.lines.count; i++) {
        put(out, i == 0 ? "\n    " : ",\n    ");
        put(out, quoted(out, results->notes.lines.items[i]));
    }
    put(out, results->notes.lines.count == 0 ? "]\n}\n" : "\n  ]\n}\n");
}
