#include "report/table/section.h"

#include "report/fields.h"
#include "report/text.h"

typedef struct measure_words {
    const char *name, *title, *subject_noun;
    bool in_performance_units, timeless;
} measure_words;

static const measure_words measures[] = {
    {"availability", "Availability", "subject", false, false},
    {"unavailability", "Unavailability", "subject", false, false},
    {"state_probability", "Probability of each state", "state", false, false},
    {"state_performance", "Performance of each state", "state", true, true},
    {"state_share", "Share of each state that meets the demand", "state", false, true},
    {"performance", "Expected performance", "subject", true, false},
    {"deficiency", "Expected deficiency", "subject", true, false},
};

static measure_words words_for(const char *quantity)
{
    for (size_t i = 0; i < COUNT_OF(measures); i++)
        if (strcmp(measures[i].name, quantity) == 0)
            return measures[i];
    return (measure_words){quantity, quantity, "subject", false, false};
}

static section describe(writer *out, const fmss_results *results, const fmss_row *first)
{
    const measure_words words = words_for(first->quantity);
    const char *title = words.title;
    if (words.in_performance_units && results->performance_unit != NULL)
        title = PRINTED(out, "%s (%s)", title, results->performance_unit);
    if (strcmp(first->scenario, "base") != 0)
        title = PRINTED(out, "%s, scenario %s", title, first->scenario);
    return (section){
        .title = text_printable(out, title),
        .subject_noun = words.subject_noun,
        .time_unit = results->time_unit == NULL ? NULL : text_printable(out, results->time_unit),
        .timeless = words.timeless,
    };
}

bool section_read(writer *out, const fmss_results *results, size_t *next, section *part)
{
    const fmss_row *rows = &results->rows.items[*next];
    size_t count = 1;
    while (*next + count < results->rows.count &&
           strcmp(rows[count].quantity, rows->quantity) == 0 &&
           strcmp(rows[count].scenario, rows->scenario) == 0)
        count++;
    *next += count;

    *part = describe(out, results, rows);
    part->shown.rows = writer_allocate(out, count, sizeof *part->shown.rows);
    if (part->shown.rows == NULL)
        return false;
    for (size_t i = 0; i < count; i++)
        if (!part->timeless || field_same(rows[i].time, rows->time))
            part->shown.rows[part->shown.count++] = &rows[i];
    return true;
}

key_set keys_differing(const fmss_row *a, const fmss_row *b)
{
    return (strcmp(a->method, b->method) == 0 ? 0 : KEY_BIT(KEY_METHOD)) |
           (strcmp(a->subject, b->subject) == 0 ? 0 : KEY_BIT(KEY_SUBJECT)) |
           (field_same(a->time, b->time) ? 0 : KEY_BIT(KEY_TIME)) |
           (field_same(a->alpha, b->alpha) ? 0 : KEY_BIT(KEY_ALPHA)) |
           (field_same(a->at, b->at) ? 0 : KEY_BIT(KEY_AT));
}

key_set keys_varying(row_span span)
{
    key_set varying = 0;
    for (size_t i = 1; i < span.count; i++)
        varying |= keys_differing(span.rows[0], span.rows[i]);
    return varying;
}

row_span span_run(row_span span, size_t first, key_set keys)
{
    row_span run = {1, span.rows + first};
    while (first + run.count < span.count &&
           (keys_differing(run.rows[0], run.rows[run.count]) & keys) == 0)
        run.count++;
    return run;
}

const char *key_heading(writer *out, const section *part, row_key key)
{
    static const char *const names[] = {
        [KEY_METHOD] = "method", [KEY_TIME] = "time", [KEY_ALPHA] = "alpha", [KEY_AT] = "at"};
    if (key == KEY_TIME && part->time_unit != NULL)
        return PRINTED(out, "time (%s)", part->time_unit);
    return key == KEY_SUBJECT ? part->subject_noun : names[key];
}

const char *key_text(writer *out, const fmss_row *row, row_key key)
{
    switch (key) {
    case KEY_METHOD:
        return text_printable(out, row->method);
    case KEY_SUBJECT:
        return text_printable(out, row->subject);
    case KEY_TIME:
        return PRINTED(out, "%s", field_time(row->time).text);
    default:
        return PRINTED(out, "%s", field_number(key == KEY_ALPHA ? row->alpha : row->at).text);
    }
}

/* Empty where the key goes without saying. */
static const char *key_phrase(writer *out, const section *part, const fmss_row *row, row_key key)
{
    const char *text = key_text(out, row, key);
    if (text[0] == '\0' || (key == KEY_TIME && part->timeless))
        return "";
    if (key == KEY_METHOD || key == KEY_SUBJECT)
        return strcmp(text, "system") == 0 ? "" : text;
    if (key == KEY_TIME && row->time == FMSS_STEADY)
        return "steady state";
    if (key == KEY_TIME && part->time_unit != NULL)
        return PRINTED(out, "time %s (%s)", text, part->time_unit);
    return PRINTED(out, "%s %s", key_heading(out, part, key), text);
}

const char *section_caption(writer *out, const section *part, const char *start,
                            const fmss_row *row, key_set keys)
{
    const char *caption = start;
    for (row_key key = 0; key < KEY_COUNT; key++) {
        const char *phrase = keys & KEY_BIT(key) ? key_phrase(out, part, row, key) : "";
        if (phrase[0] != '\0')
            caption = PRINTED(out, "%s%s%s", caption, caption[0] == '\0' ? "" : ", ", phrase);
    }
    return caption;
}
