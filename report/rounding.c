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
    MOST_DECIMALS = 9,
    LAST_PLACE_NEAR_ONE = -14 /* Below it, a sum of probabilities has only its rounding. */
};

static const double NEAR_ONE = 1e-4;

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
    if (fabs(1 - number) < NEAR_ONE && !rounds_to_one(number))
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

static bool bounds_differ(const fmss_row *row)
{
    return fabs(row->upper - row->lower) > fmin(fabs(row->upper), DBL_MAX) * 1e-11;
}

/* With `more` digits than the style asks for. Adding zero drops the sign of -0. */
static numeral to_nearest(rounding style, int more, double number)
{
    return number_with_digits(number + 0.0, digits_for(style, number) + more);
}

static bool read_alike(rounding style, int more, double a, double b)
{
    return strcmp(to_nearest(style, more, a).text, to_nearest(style, more, b).text) == 0;
}

/* The further digits that tell one bound from the other. */
static int digits_to_part(rounding style, const fmss_row *row)
{
    int more = 0;
    while (bounds_differ(row) && digits_for(style, row->lower) + more <= DIGITS_ABOVE_NOISE &&
           read_alike(style, more, row->lower, row->upper))
        more++;
    return more;
}

/* ---- Near 1 ---------------------------------------------------------------------------------- */

static bool has_complement(double probability)
{
    return probability < 1 && 1 - probability < NEAR_ONE - DBL_EPSILON;
}

/* 1 less the probability, to `more` digits than usual. A bound is not moved by its last bits. */
static double complement_of(double probability, int more, double outward)
{
    const double rest = 1 - probability;
    const int power = exponent_of(rest) + 1 - DIGITS_PAST_NINES - more;
    const double unit = pow(10, clamped(power, LAST_PLACE_NEAR_ONE, 0));
    const double units = (rest + outward * DBL_EPSILON) / unit;
    return unit * (outward < 0 ? ceil(units) : outward > 0 ? floor(units) : round(units));
}

static numeral complement_text(double probability, int more, double outward)
{
    if (!has_complement(probability))
        return (numeral){""};
    if (exponent_of(1 - probability + DBL_EPSILON) < LAST_PLACE_NEAR_ONE)
        return (numeral){"<1e-14"};
    return number_with_digits(complement_of(probability, more, outward), DIGITS_ABOVE_NOISE);
}

numeral round_complement(double probability, double outward)
{
    return complement_text(probability, -1, outward);
}

/* An estimate ends at the first digit of its error. */
static numeral sampled_complement(double probability, int power)
{
    const double unit = pow(10, power);
    const double rest = unit * round((1 - probability) / unit);
    return has_complement(probability) && rest > 0 ? number_with_digits(rest, DIGITS_ABOVE_NOISE)
                                                   : (numeral){""};
}

/* Two bounds near 1 may differ by far less than their size, and yet in their complements. */
static bool are_two(rounding style, const fmss_row *row)
{
    return bounds_differ(row) || (style.are_probabilities && has_complement(row->lower) &&
                                  !read_alike(style, 0, row->lower, row->upper) &&
                                  exponent_of(row->upper - row->lower) >= LAST_PLACE_NEAR_ONE);
}

rounded_bounds round_complements(rounding style, const fmss_row *row)
{
    if (!style.are_probabilities)
        return (rounded_bounds){.single = true};
    if (error_limits_digits(row))
        return (rounded_bounds){sampled_complement(row->lower, place_of(row->error)),
                                sampled_complement(row->upper, place_of(row->error)),
                                !bounds_differ(row)};
    const int more = digits_to_part(style, row);
    const double outward = are_two(style, row);
    return (rounded_bounds){complement_text(row->lower, more, -outward),
                            complement_text(outward > 0 ? row->upper : row->lower, more, outward),
                            outward == 0};
}

/* ---- Bounds ---------------------------------------------------------------------------------- */

/* One that has a complement beside it agrees with that. */
static numeral bound_text(rounding style, int more, double bound, double outward)
{
    const double rest =
        style.are_probabilities && has_complement(bound) ? complement_of(bound, more, outward) : 0;
    const numeral shown =
        rest > 0 ? number_with_digits(1 - rest, MOST_DIGITS) : to_nearest(style, more, bound);
    return padded(shown, style.padded);
}

rounded_bounds round_bounds(rounding style, const fmss_row *row)
{
    if (error_limits_digits(row)) {
        const int power = place_of(row->error);
        return (rounded_bounds){to_place(row->lower, power), to_place(row->upper, power),
                                !bounds_differ(row)};
    }
    const int more = digits_to_part(style, row);
    const double outward = are_two(style, row);
    const bool is_one = outward == 0 && style.are_probabilities && has_complement(row->lower);
    const numeral lower = bound_text(style, more, row->lower, -outward);
    const numeral upper = is_one ? lower : bound_text(style, more, row->upper, outward);
    return (rounded_bounds){lower, upper, strcmp(lower.text, upper.text) == 0};
}

/* `direction` is -1 for down, and 1 for up. */
static numeral to_outside(rounding style, int more, double number, double direction)
{
    const int digits = digits_for(style, number) + more;
    double shown = fabs(number);
    if (style.are_probabilities && has_complement(number)) {
        const double rest = complement_of(number, more, direction);
        numeral less;
        (void)snprintf(less.text, sizeof less.text, "1 - %.24s",
                       number_with_digits(rest, DIGITS_ABOVE_NOISE).text);
        return rest > 0 ? less : padded((numeral){"1"}, style.padded);
    }
    if (isfinite(number))
        (void)number_read(number_with_digits(shown, digits).text, &shown);
    shown = copysign(shown, number);
    if (isfinite(number) && direction * (number - shown) > 0)
        shown += direction * pow(10, exponent_of(number) + 1 - digits);
    return padded(number_with_digits(shown + 0.0, digits), style.padded);
}

bool round_safe_ends(rounding style, const fmss_row *row, rounded_bounds *out)
{
    if (row->status != FMSS_SEARCHED || isnan(row->safe_lower))
        return false;
    const int more = digits_to_part(style, row);
    if (read_alike(style, more, row->safe_lower, row->lower) &&
        read_alike(style, more, row->safe_upper, row->upper))
        return false;
    *out = (rounded_bounds){to_outside(style, more, row->safe_lower, -1),
                            to_outside(style, more, row->safe_upper, 1), false};
    return true;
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

rounding rounding_for(size_t count, const fmss_row *const *rows, bool are_probabilities)
{
    int exponent = 0;
    for (size_t i = 0; i < count; i++) {
        const double size =
            fmax(fabs(rows[i]->lower), isinf(rows[i]->upper) ? 0 : fabs(rows[i]->upper));
        exponent = clamped(exponent_of(size), exponent, USUAL_DIGITS);
    }
    rounding style = {.decimals = USUAL_DIGITS - exponent, .are_probabilities = are_probabilities};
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
