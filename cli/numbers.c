#include "cli/numbers.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/messages.h"

typedef struct range {
    double from, to, step;
} range;

/* Reads a number that `terminator` follows, and moves `*text` past both. The check of its
 * characters keeps out strtod's "nan", "inf" and hexadecimals. */
static bool read_decimal(const char **text, char terminator, double *number)
{
    const size_t length = strspn(*text, "0123456789.eE+-");
    char *end = NULL;
    *number = strtod(*text, &end) + 0.0; /* Adding zero drops the sign of -0. */
    if (length == 0 || end != *text + length || *end != terminator || !isfinite(*number))
        return false;
    *text = end + 1;
    return true;
}

/* The same for a decimal or a fraction. */
static bool read_until(const char **text, char terminator, double *number)
{
    double divisor = 0;
    if (!read_decimal(text, '/', number))
        return read_decimal(text, terminator, number);
    if (!read_decimal(text, terminator, &divisor) || divisor <= 0)
        return false;
    *number /= divisor;
    return isfinite(*number);
}

bool read_number(const char *text, double *number)
{
    return read_until(&text, '\0', number);
}

bool read_whole(const char *text, uint64_t *number)
{
    if (text[0] != '\0' && text[strspn(text, "0123456789")] == '\0') {
        errno = 0;
        *number = strtoull(text, NULL, 10);
        return errno == 0;
    }
    double decimal = 0;
    if (!read_number(text, &decimal) || decimal < 0 || decimal >= 0x1p53 ||
        decimal != floor(decimal))
        return false;
    *number = (uint64_t)decimal;
    return true;
}

static bool read_range(const char *text, range *out)
{
    return read_until(&text, ':', &out->from) && read_until(&text, ':', &out->to) &&
           read_until(&text, '\0', &out->step);
}

static fmss_status check_room(const number_list *list, double extra, fmss_error *error)
{
    if (extra > (double)(MOST_NUMBERS - list->count))
        return REFUSE(error, "the list is longer than the limit of %d numbers", MOST_NUMBERS);
    return FMSS_OK;
}

fmss_status append_number(number_list *list, double number, fmss_error *error)
{
    TRY(check_room(list, 1, error));
    if (list->count == list->capacity) {
        const size_t capacity = 2 * list->capacity + 64;
        double *items = realloc(list->items, capacity * sizeof *items);
        if (items == NULL)
            return OUT_OF_MEMORY(error);
        list->items = items;
        list->capacity = capacity;
    }
    list->items[list->count++] = number;
    return FMSS_OK;
}

static bool is_whole_at(double scale, double number)
{
    return fabs(number * scale) < 1e15 && round(number * scale) / scale == number;
}

/* Multiplies the range by the least power of ten that makes it whole, and returns that power; or 1,
 * if there is none. Whole numbers add exactly, and one division then rounds as strtod does. */
static double make_whole(range *span)
{
    double scale = 1;
    for (int decimals = 0; decimals <= 22; decimals++) {
        if (is_whole_at(scale, span->from) && is_whole_at(scale, span->to) &&
            is_whole_at(scale, span->step)) {
            *span = (range){round(span->from * scale), round(span->to * scale),
                            round(span->step * scale)};
            return scale;
        }
        scale *= 10;
    }
    return 1;
}

static fmss_status append_range(number_list *list, range span, fmss_error *error)
{
    const double scale = make_whole(&span);
    const double count = floor((span.to - span.from) / span.step + 1e-9) + 1;
    TRY(check_room(list, count, error));
    for (size_t i = 0; i < (size_t)count; i++) {
        const double number = span.from + (double)i * span.step;
        const bool at_end = i > 0 && span.to - number <= 1e-9 * span.step;
        TRY(append_number(list, (at_end ? span.to : number) / scale, error));
    }
    return FMSS_OK;
}

fmss_status append_numbers(number_list *list, const char *text, const char *expected,
                           fmss_error *error)
{
    range span;
    if (text[0] == '0' && text[1] >= '0' && text[1] <= '9')
        return REFUSE(error,
                      "\"%s\" starts with a zero; commas part the list, so write decimals with a "
                      "point, and thousands with no separator",
                      text);
    if (read_number(text, &span.from))
        return append_number(list, span.from, error);
    if (!read_range(text, &span))
        return REFUSE(error, "\"%s\" is not %s", text, expected);
    if (span.step <= 0)
        return REFUSE(error, "the step of \"%s\" must be above 0", text);
    if (span.to < span.from)
        return REFUSE(error, "\"%s\" ends before it starts; a range is from:to:step", text);
    return append_range(list, span, error);
}
