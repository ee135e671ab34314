#include "report/table/section.h"

#include <float.h>
#include <string.h>

#include "analysis/query.h"
#include "base/count.h"
#include "report/fields.h"
#include "report/rounding.h"
#include "report/text.h"

enum {
    LONGEST_TYPED_ARGUMENT = 12
};

static const char *squared(writer *out, const char *unit)
{
    return strpbrk(unit, " /*^") == NULL ? PRINTED(out, "%s^2", unit)
                                         : PRINTED(out, "(%s)^2", unit);
}

const char *unit_text(writer *out, const fmss_results *results, measure_unit unit)
{
    const char *time = results->time_unit;
    const char *performance = results->performance_unit;
    switch (unit) {
    case UNIT_PERFORMANCE:
        return performance;
    case UNIT_PERFORMANCE_SQUARED:
        return performance == NULL ? NULL : squared(out, performance);
    case UNIT_TIME:
    case UNIT_TIME_OF_SPAN:
        return time;
    case UNIT_PER_TIME:
        return time == NULL ? NULL : PRINTED(out, "per %s", time);
    case UNIT_ENERGY_OF_SPAN:
        return time == NULL || performance == NULL ? NULL
                                                   : PRINTED(out, "%s x %s", performance, time);
    default:
        return NULL;
    }
}

/* In full, unless it has no end, as 1/12 has none. */
static numeral time_text(double time)
{
    const numeral full = field_time(time);
    return strlen(full.text) > DBL_DIG + 1 ? number_with_digits(time, 8) : full;
}

/* What a mean is over. A time of `steady` says that itself, but a quantile keeps its window. */
static const char *window_phrase(writer *out, const char *unit, double window, row_span rows)
{
    const bool has_times = keys_varying(rows) & KEY_BIT(KEY_TIME);
    const char *length = with_unit(out, time_text(window).text, unit);
    if (!has_times && rows.rows[0]->time == FMSS_STEADY)
        return isnan(rows.rows[0]->at) ? "" : PRINTED(out, " in a window of %s", length);
    if (window == 0)
        return " from time 0";
    return PRINTED(out, " over the %s%s up to %s time", unit == NULL ? "span of " : "", length,
                   has_times ? "each" : "the");
}

static const char *title_of(writer *out, const fmss_results *results, const measure_kind *kind,
                            double window, row_span rows)
{
    const char *unit = unit_text(out, results, kind->unit);
    const char *time = results->time_unit;
    const char *title = kind->title;
    if (is_difference(rows.rows[0]))
        title = PRINTED(out, "Difference from the base case in %c%.*s", title[0] - 'A' + 'a',
                        (int)strcspn(title + 1, ":"), title + 1);
    if (kind->over_time)
        title = PRINTED(out, "%s%s", title, window_phrase(out, time, window, rows));
    if (unit != NULL)
        title = PRINTED(out, "%s (%s)", title, unit);
    if (!is_of_span(kind) || results->period_count == 0)
        return title;
    return PRINTED(out, "%s over %zu period%s of %s%s%s", title, results->period_count,
                   plural(results->period_count), number_text(results->period_length).text,
                   time == NULL ? "" : " ", time == NULL ? "" : time);
}

void lead_with_extension(writer *out, row_span rows)
{
    row_span others = {0, writer_allocate(out, rows.count, sizeof *rows.rows)};
    size_t placed = 0;
    for (size_t i = 0; others.rows != NULL && i < rows.count; i++)
        if (strcmp(rows.rows[i]->method, method_name(EXTENSION)) == 0)
            rows.rows[placed++] = rows.rows[i];
        else
            others.rows[others.count++] = rows.rows[i];
    for (size_t i = 0; i < others.count; i++)
        rows.rows[placed++] = others.rows[i];
}

section section_of(writer *out, const fmss_results *results, const char *measure, double window,
                   row_span rows)
{
    lead_with_extension(out, rows);
    const fmss_row *first = rows.rows[0];
    const measure_kind *known = kind_named(measure);
    const measure_kind *kind = known != NULL ? known : &(measure_kind){.title = measure};
    section part = {.title = text_printable(out, title_of(out, results, kind, window, rows)),
                    .subject_noun = kind->subject >= OF_STATES ? "state" : "subject",
                    .timeless = kind->timeless,
                    .is_mean = kind->over_time,
                    .has_probabilities = kind->unit == UNIT_PROBABILITY && !is_difference(first),
                    .compared =
                        !is_difference(first) && (keys_varying(rows) & KEY_BIT(KEY_SCENARIO)) != 0,
                    .shown.rows = rows.rows};
    if (results->time_unit != NULL)
        part.units[KEY_TIME] = text_printable(out, results->time_unit);
    if (kind->argument == UNIT_PERFORMANCE && results->performance_unit != NULL)
        part.units[KEY_AT] = text_printable(out, results->performance_unit);
    for (size_t i = 0; i < rows.count; i++)
        if (!part.timeless || field_same(rows.rows[i]->time, first->time))
            part.shown.rows[part.shown.count++] = rows.rows[i];
    part.at_digits = digits_for_arguments(part.shown.count, part.shown.rows);
    return part;
}

bool is_base(const fmss_row *row)
{
    return strcmp(row->scenario, "base") == 0;
}

bool is_difference(const fmss_row *row)
{
    return strcmp(row->quantity, "difference") == 0;
}

const char *row_measure(const fmss_row *row)
{
    return is_difference(row) ? row->subject : row->quantity;
}

row_keys keys_differing(const fmss_row *a, const fmss_row *b)
{
    return (strcmp(a->method, b->method) == 0 ? 0 : KEY_BIT(KEY_METHOD)) |
           (strcmp(a->subject, b->subject) == 0 ? 0 : KEY_BIT(KEY_SUBJECT)) |
           (field_same(a->time, b->time) ? 0 : KEY_BIT(KEY_TIME)) |
           (field_same(a->alpha, b->alpha) ? 0 : KEY_BIT(KEY_ALPHA)) |
           (field_same(a->at, b->at) ? 0 : KEY_BIT(KEY_AT)) |
           (strcmp(a->scenario, b->scenario) == 0 ? 0 : KEY_BIT(KEY_SCENARIO));
}

row_keys keys_varying(row_span span)
{
    row_keys varying = 0;
    for (size_t i = 1; i < span.count; i++)
        varying |= keys_differing(span.rows[0], span.rows[i]);
    return varying;
}

row_span span_run(row_span span, row_keys keys)
{
    row_span run = {lesser_size(1, span.count), span.rows};
    while (run.count < span.count && (keys_differing(run.rows[0], run.rows[run.count]) & keys) == 0)
        run.count++;
    return run;
}

row_span span_take(row_span *span, row_keys keys)
{
    const row_span run = span_run(*span, keys);
    *span = (row_span){span->count - run.count, span->rows + run.count};
    return run;
}

static const char *const key_names[] = {[KEY_METHOD] = "method",
                                        [KEY_TIME] = "time",
                                        [KEY_ALPHA] = "alpha",
                                        [KEY_AT] = "at",
                                        [KEY_SCENARIO] = "scenario"};

const char *key_heading(writer *out, const section *part, row_key key)
{
    if (part->units[key] != NULL)
        return PRINTED(out, "%s (%s)", key_names[key], part->units[key]);
    return key == KEY_SUBJECT ? part->subject_noun : key_names[key];
}

/* An argument that someone typed keeps its digits. One from dividing a range does not need them. */
static numeral argument_text(const section *part, double at)
{
    const numeral full = field_number(at);
    return strlen(full.text) <= LONGEST_TYPED_ARGUMENT ? full
                                                       : number_with_digits(at, part->at_digits);
}

const char *key_text(writer *out, const section *part, const fmss_row *row, row_key key)
{
    switch (key) {
    case KEY_METHOD:
        return text_printable(out, row->method);
    case KEY_SUBJECT:
        return text_printable(out, row->subject);
    case KEY_SCENARIO:
        return text_printable(out, row->scenario);
    case KEY_TIME:
        return PRINTED(out, "%s", time_text(row->time).text);
    case KEY_ALPHA:
        return PRINTED(out, "%s", field_alpha(row->alpha).text);
    default:
        return PRINTED(out, "%s", argument_text(part, row->at).text);
    }
}

/* Empty where the key goes without saying. */
static const char *key_phrase(writer *out, const section *part, const fmss_row *row, row_key key)
{
    const char *text = key_text(out, part, row, key);
    if (text[0] == '\0' || (key == KEY_TIME && part->timeless) ||
        (key == KEY_SUBJECT && is_difference(row)))
        return "";
    if (key == KEY_METHOD || key == KEY_SUBJECT)
        return strcmp(text, "system") == 0 ? "" : text;
    if (key == KEY_SCENARIO && is_base(row))
        return part->compared ? "base case" : "";
    if (key == KEY_TIME && row->time == FMSS_STEADY)
        return !part->is_mean ? "steady state" : isnan(row->at) ? "long-run average" : "long run";
    if (key == KEY_ALPHA && row->alpha == FMSS_MEAN)
        return "mean over alpha";
    if (part->units[key] != NULL)
        return PRINTED(out, "%s %s (%s)", key_names[key], text, part->units[key]);
    return PRINTED(out, "%s %s", key_names[key], text);
}

const char *section_caption(writer *out, const section *part, const char *start,
                            const fmss_row *row, row_keys keys)
{
    const char *caption = start;
    for (row_key key = 0; key < KEY_COUNT; key++) {
        const char *phrase = keys & KEY_BIT(key) ? key_phrase(out, part, row, key) : "";
        if (phrase[0] != '\0')
            caption = PRINTED(out, "%s%s%s", caption, caption[0] == '\0' ? "" : ", ", phrase);
    }
    return caption;
}
