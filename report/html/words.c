#include "report/html/words.h"

#include "report/fields.h"
#include "report/rounding.h"
#include "report/text.h"

enum {
    DIGITS = 3,
    MOST_DIGITS = 12
};

/* Bounds that differ by less than this share are one number. */
static const double SAME_NUMBER = 1e-12;

chart_axis measure_axis(const html_page *html, const char *quantity)
{
    const measure_kind *kind = kind_named(quantity);
    const char *name = PRINTED(html->out, "%.*s", (int)strcspn(kind->title, ":"), kind->title);
    return (chart_axis){name, unit_text(html->out, html->results, kind->unit), CHART_AUTOMATIC};
}

chart_axis time_axis(const html_page *html)
{
    return (chart_axis){"Time", html->results->time_unit, CHART_LINEAR};
}

chart_axis level_axis(void)
{
    return (chart_axis){"Plausibility α", NULL, CHART_ZERO_TO_ONE};
}

const char *time_phrase(const html_page *html, double time)
{
    if (time == FMSS_STEADY)
        return "in the long run";
    if (time == 0)
        return "at the start";
    const char *unit = html->results->time_unit;
    return PRINTED(html->out, "%s %s", unit == NULL ? "at time" : "after",
                   with_unit(html->out, number_text(time).text, unit));
}

const char *window_words(const html_page *html, double window)
{
    const char *unit = html->results->time_unit;
    return PRINTED(html->out, "over the %s%s", unit == NULL ? "span of " : "",
                   with_unit(html->out, number_text(window).text, unit));
}

const char *measure_time(const html_page *html, const measure_kind *kind, double time,
                         double window)
{
    if (!kind->over_time || time == 0)
        return time_phrase(html, time);
    if (time == FMSS_STEADY)
        return "over the long run";
    if (window == 0)
        return PRINTED(html->out, "%s from the start", window_words(html, time));
    return PRINTED(html->out, "%s up to time %s", window_words(html, window),
                   number_text(time).text);
}

const char *dated(const html_page *html, const char *title)
{
    const report_contents *report = html->report;
    return report->changes ? PRINTED(html->out, "%s %s", title, time_phrase(html, report->time))
                           : title;
}

static bool is_percentage(const fmss_row *row)
{
    const measure_kind *kind = kind_named(row->quantity);
    return kind->unit == UNIT_PROBABILITY && kind->sense == RISING;
}

bool is_one_number(const fmss_row *row)
{
    const double width = row->upper - row->lower;
    /* Near 1 all that matters is in the last digits. */
    const bool is_noise = !is_percentage(row) || width < 1e-3 * (1 - row->lower);
    return row->lower == row->upper || (width < SAME_NUMBER * fabs(row->lower) && is_noise);
}

/* A percentage near 100 keeps the digits that tell it from 100, and gets its complement. */
static const char *figure(writer *out, double number, bool percent, double outward)
{
    if (isinf(number))
        return number < 0 ? "minus infinity" : "infinity";
    const numeral rest = percent ? round_complement(number, outward) : (numeral){""};
    double (*const direction)(double) = outward < 0 ? floor : outward > 0 ? ceil : round;
    const double gap = percent ? fabs(1 - number) : 1;
    const double nines = gap > 0 && gap < 0.1 ? floor(-log10(gap)) - 1 : 0;
    number *= percent ? 100 : 1;
    if (fabs(number) > 1e-290) {
        const double digits = fmin(DIGITS + nines, MOST_DIGITS);
        const double unit = pow(10, floor(log10(fabs(number))) + 1 - digits);
        const double units = number / unit;
        number = tidied(unit * direction(digits < MOST_DIGITS ? tidied(units) : units));
    }
    return PRINTED(out, "%s%s%s", number_with_digits(number + 0.0, MOST_DIGITS).text,
                   percent ? "%" : "",
                   rest.text[0] == '\0' ? "" : PRINTED(out, " (%s)", one_less(out, rest)));
}

const char *bounds_phrase(const html_page *html, const fmss_row *row, const char *joint)
{
    writer *out = html->out;
    const bool percent = is_percentage(row);
    const bool rounds_to_certainty = percent && 1 - row->lower < SAME_NUMBER;
    const char *amount = is_one_number(row)
                             ? figure(out, row->lower, percent, rounds_to_certainty ? -1 : 0)
                             : PRINTED(out, "%s %s %s", figure(out, row->lower, percent, -1), joint,
                                       figure(out, row->upper, percent, 1));
    return with_unit(out, amount, measure_axis(html, row->quantity).unit);
}

const char *safe_phrase(const html_page *html, const fmss_row *row, const char *joint)
{
    fmss_row safe = *row;
    safe.lower = row->safe_lower;
    safe.upper = row->safe_upper;
    if (!field_has_gap(row) || is_one_number(&safe))
        return NULL;
    const char *phrase = bounds_phrase(html, &safe, joint);
    return strcmp(phrase, bounds_phrase(html, row, joint)) == 0 ? NULL : phrase;
}

const char *level_phrase(writer *out, double alpha)
{
    if (isnan(alpha))
        return "expected";
    if (alpha == FMSS_MEAN)
        return "mean over α";
    if (alpha == 0 || alpha == 1)
        return alpha == 0 ? "possible (α = 0)" : "most plausible (α = 1)";
    return PRINTED(out, "α = %s", field_alpha(alpha).text);
}
