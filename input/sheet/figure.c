#include "input/sheet/figure.h"

#include <string.h>

#include "base/number.h"
#include "model/syntax/signs.h"

enum {
    LONGEST_FIGURE = 100
};

/* A figure on its way to the form that number_read takes. */
typedef struct figure_text {
    const char *rest;
    char plain[LONGEST_FIGURE + sizeof "e-2"];
    size_t length;
    bool negative, scaled, percent;
} figure_text;

static bool skip(figure_text *in, const char *sign)
{
    if (!starts_with(in->rest, sign))
        return false;
    in->rest += strlen(sign);
    return true;
}

static size_t keep_digits(figure_text *in)
{
    const size_t count = digit_count(in->rest);
    memcpy(in->plain + in->length, in->rest, count);
    in->length += count;
    in->rest += count;
    return count;
}

/* Whether the sign, if there is one, is a minus. */
static bool take_sign(figure_text *in)
{
    const size_t minus = minus_length(in->rest);
    in->rest += *in->rest == '+' ? 1 : minus;
    return minus > 0;
}

static size_t separator_length(const char *text, decimal_marks mark)
{
    if (*text == (mark == MARK_POINT ? ',' : '.') || *text == '\'')
        return 1;
    if (starts_with(text, "\u2019"))
        return 3;
    return *text == '\t' || *text == '\n' ? 0 : one_space(text);
}

/* Groups of three follow one to three digits that start with no zero, and have one separator. */
static void take_whole_part(figure_text *in, decimal_marks mark)
{
    const size_t leading = keep_digits(in);
    if (leading == 0 || leading > 3 || in->plain[0] == '0')
        return;
    const char *separator = in->rest;
    const size_t length = separator_length(separator, mark);
    while (length > 0 && strncmp(in->rest, separator, length) == 0 &&
           digit_count(in->rest + length) == 3) {
        in->rest += length;
        (void)keep_digits(in);
    }
}

static bool take_exponent(figure_text *in)
{
    in->scaled = skip(in, "e") || skip(in, "E");
    if (!in->scaled)
        return true;
    in->plain[in->length++] = 'e';
    if (take_sign(in))
        in->plain[in->length++] = '-';
    return keep_digits(in) > 0;
}

static bool take_figure(const char *text, decimal_marks mark, figure_text *in)
{
    if (strnlen(text, LONGEST_FIGURE) == LONGEST_FIGURE)
        return false;
    in->rest = text;
    in->length = 0;
    in->negative = take_sign(in);
    const char *start = in->rest;
    take_whole_part(in, mark);
    const bool grouped = (size_t)(in->rest - start) > in->length;
    size_t digits = in->length;
    if (skip(in, mark == MARK_POINT ? "." : ",")) {
        in->plain[in->length++] = '.';
        digits += keep_digits(in);
    }
    if (digits == 0 || !take_exponent(in) || (grouped && in->scaled))
        return false;
    in->rest += space_length(in->rest);
    in->percent = skip(in, "%");
    return *in->rest == '\0' && !(in->percent && in->scaled);
}

decimal_marks figure_marks(const char *text)
{
    figure_text in;
    if (strpbrk(text, ".,") == NULL)
        return take_figure(text, MARK_POINT, &in) ? MARK_EITHER : MARK_NONE;
    return (take_figure(text, MARK_POINT, &in) ? MARK_POINT : MARK_NONE) |
           (take_figure(text, MARK_COMMA, &in) ? MARK_COMMA : MARK_NONE);
}

double figure_value(const char *text, decimal_marks mark)
{
    figure_text in = {0};
    (void)take_figure(text, mark, &in);

    /* An exponent rounds once, so that 4.1% is the very double that 0.041 is. */
    if (in.percent)
        memcpy(in.plain + in.length, "e-2", sizeof "e-2");
    double number = 0;
    (void)number_read(in.plain, &number);
    return in.negative ? 0 - number : number;
}

bool is_wording(const char *text)
{
    for (const char *at = text; *at != '\0'; at++)
        if ((*at >= 'a' && *at <= 'z') || (*at >= 'A' && *at <= 'Z') || (unsigned char)*at >= 0x80)
            return figure_marks(text) == MARK_NONE;
    return false;
}
