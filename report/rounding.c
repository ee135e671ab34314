#include "report/rounding.h"

#include <float.h>
#include <inttypes.h>
#include <string.h>

#include "base/arena.h"

enum {
    USUAL_DIGITS = 6,
    FEWEST_DIGITS = 4,
    DIGITS_PAST_NINES = 3,
    DIGITS_ABOVE_NOISE = 12,
    MOST_DIGITS = 15,
    ALL_DIGITS = 17,
    MOST_DECIMALS = 9
};

static int exponent_of(double number)
{
    return number != 0 && isfinite(number) ? (int)floor(log10(fabs(number))) : 0;
}

static int clamped(int number, int low, int high)
{
    if (number < low)
        return low;
    return number > high ? high : number;
}

bool rounds_to_one(double number)
{
    return fabs(1 - number) < 1e-15;
}

/* Significant digits. Below 1e-4, numbers are written with an exponent. */
static int digits_for(rounding style, double number)
{
    const int exponent = exponent_of(number);
    int digits = exponent < -4 ? USUAL_DIGITS : style.decimals + exponent + 1;
    if (fabs(1 - number) < 1e-4 && !rounds_to_one(number))
        digits = exponent + DIGITS_PAST_NINES - exponent_of(1 - number);
    return clamped(digits, FEWEST_DIGITS, MOST_DIGITS);
}

static int decimals_of(const numeral *number)
{
    const char *point = strchr(number->text, '.');
    return point == NULL || strchr(point, 'e') != NULL ? 0 : (int)strlen(point + 1);
}

static numeral padded(numeral number, int decimals)
{
    size_t length = strlen(number.text);
    if (strspn(number.text, "-.0123456789") < length)
        return number;
    const int present = decimals_of(&number);
    if (present == 0 && decimals > 0)
        number.text[length++] = '.';
    for (int i = present; i < decimals; i++)
        number.text[length++] = '0';
    number.text[length] = '\0';
    return number;
}

/* Rounds to a multiple of ten to the power `place`, with no exponent unless that is very small. */
static numeral to_place(double number, int power)
{
    const double units = round(number / pow(10, power));
    if (power >= 0 || -power > MOST_DECIMALS)
        return number_with_digits(units * pow(10, power) + 0.0, DIGITS_ABOVE_NOISE);
    const uint64_t scale = (uint64_t)round(pow(10, -power));
    const uint64_t size = (uint64_t)fabs(units);
    numeral fixed;
    (void)snprintf(fixed.text, sizeof fixed.text, "%s%" PRIu64 ".%0*" PRIu64, units < 0 ? "-" : "",
                   size / scale, -power, size % scale);
    return fixed;
}

/* The power of ten of the first digit shown, which is -3 for 0.000999. */
static int place_of(double error)
{
    return exponent_of(error / 0.995);
}

static bool error_limits_digits(const fmss_row *row)
{
    return isnormal(row->error) && row->error > 1e-11 * fmax(fabs(row->lower), fabs(row->upper));
}

numeral round_error(double error)
{
    return isnormal(error) ? to_place(error, place_of(error) - 1) : number_with_digits(error, 2);
}

rounded_bounds round_bounds(rounding style, const fmss_row *row)
{
    const bool differ = fabs(row->upper - row->lower) > fmin(fabs(row->upper), DBL_MAX) * 1e-11;
    if (error_limits_digits(row)) {
        const int power = place_of(row->error);
        return (rounded_bounds){to_place(row->lower, power), to_place(row->upper, power), !differ};
    }
    int lower_digits = digits_for(style, row->lower);
    int upper_digits = digits_for(style, row->upper);
    for (;; lower_digits++, upper_digits++) {
        /* Adding zero drops the sign of -0. */
        const numeral lower = number_with_digits(row->lower + 0.0, lower_digits);
        const numeral upper = number_with_digits(row->upper + 0.0, upper_digits);
        const bool alike = strcmp(lower.text, upper.text) == 0;
        if (!differ || lower_digits > DIGITS_ABOVE_NOISE || !alike)
            return (rounded_bounds){padded(lower, style.padded), padded(upper, style.padded),
                                    alike};
    }
}

int digits_for_arguments(size_t count, const fmss_row *const *rows)
{
    int digits = USUAL_DIGITS;
    for (size_t i = 1; i < count; i++) {
        const double step = rows[i]->at - rows[i - 1]->at;
        if (isnormal(step) && strcmp(rows[i]->subject, rows[i - 1]->subject) == 0)
            digits = clamped(exponent_of(rows[i]->at) - exponent_of(step) + 2, digits, ALL_DIGITS);
    }
    return digits;
}

rounding rounding_for(size_t count, const fmss_row *const *rows)
{
    int exponent = 0;
    for (size_t i = 0; i < count; i++) {
        const double size =
            fmax(fabs(rows[i]->lower), isinf(rows[i]->upper) ? 0 : fabs(rows[i]->upper));
        exponent = clamped(exponent_of(size), exponent, USUAL_DIGITS);
    }
    rounding style = {.decimals = USUAL_DIGITS - exponent};
    for (size_t i = 0; i < count && style.padded < style.decimals; i++) {
        if (error_limits_digits(rows[i]))
            continue;
        const rounded_bounds shown = round_bounds(style, rows[i]);
        style.padded = clamped(decimals_of(&shown.lower), style.padded, style.decimals);
        style.padded = clamped(decimals_of(&shown.upper), style.padded, style.decimals);
    }
    return style;
}

double tidied(double number)
{
    double size = 0;
    (void)number_read(number_with_digits(fabs(number), 12).text, &size);
    return number < 0 ? -size : size;
}

double round_step(double number)
{
    static const double mantissas[] = {1, 2, 5};
    const double decade = pow(10, floor(log10(number)));
    for (size_t i = 0; i < COUNT_OF(mantissas); i++)
        if (tidied(mantissas[i] * decade) >= number)
            return tidied(mantissas[i] * decade);
    return tidied(10 * decade);
}
