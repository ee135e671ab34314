#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

numeral number_with_digits(double number, int digits)
{
    numeral out;
    (void)snprintf(out.text, sizeof out.text, "%.*g", digits, number);
    if (!isfinite(number))
        return out;

    /* The locale's decimal point may be several bytes long. */
    char *point = out.text + strspn(out.text, "-0123456789");
    if (*point != '\0' && *point != 'e' && *point != '.') {
        const char *fraction = point + strcspn(point, "0123456789");
        *point = '.';
        memmove(point + 1, fraction, strlen(fraction) + 1);
    }
    return out;
}

numeral number_text(double number)
{
    return number_with_digits(number, 6);
}

numeral number_in_full(double number)
{
    const numeral full = number_with_digits(number, 17);
    if (strstr(full.text, "000000") == NULL && strstr(full.text, "999999") == NULL)
        return full;
    const numeral brief = number_with_digits(number, 15);
    double back = 0;
    (void)number_read(brief.text + (number < 0), &back);
    return back == fabs(number) ? brief : full;
}

/* Reads an exponent such as "e-2", if `text` starts with one. Returns its length. */
static size_t read_exponent(const char *text, long *exponent)
{
    if (*text != 'e' && *text != 'E')
        return 0;
    size_t at = text[1] == '-' || text[1] == '+' ? 2 : 1;
    if (!is_digit(text[at]))
        return 0;
    for (; is_digit(text[at]); at++)
        if (*exponent < 100000000)
            *exponent = 10 * *exponent + (text[at] - '0');
    if (text[1] == '-')
        *exponent = -*exponent;
    return at;
}

/* Printing it would be most of the cost of reading a number. */
static void write_exponent(long exponent, char *text)
{
    *text++ = 'e';
    *text++ = exponent < 0 ? '-' : '+';
    for (long rest = exponent / 10; rest != 0; rest /= 10)
        text++;
    text[1] = '\0';
    do {
        *text-- = (char)('0' + labs(exponent % 10));
        exponent /= 10;
    } while (exponent != 0);
}

/* Digits and a power of ten that are both exact as doubles need only one rounding. */
static bool read_short(const char *digits, size_t count, long exponent, double *number)
{
    if (count > DBL_DIG || labs(exponent) > 22 || FLT_EVAL_METHOD != 0)
        return false;
    double whole = 0;
    double power = 1;
    for (size_t i = 0; i < count; i++)
        whole = 10 * whole + (digits[i] - '0');
    for (long i = 0; i < labs(exponent); i++)
        power *= 10;
    *number = exponent < 0 ? whole / power : whole * power;
    return true;
}

/* strtod gets the digits and an exponent, and no decimal point that a locale could dispute. */
size_t number_read(const char *text, double *number)
{
    enum {
        MOST_DIGITS = 60
    };
    char plain[MOST_DIGITS + 32] = "0";
    size_t kept = 1;
    size_t at = 0;
    long shift = 0;
    bool fraction = false;
    for (; is_digit(text[at]) || (text[at] == '.' && !fraction); at++) {
        if (text[at] == '.') {
            fraction = true;
            continue;
        }
        shift -= fraction;
        if (kept == MOST_DIGITS)
            shift++;
        else if (kept > 1 || text[at] != '0')
            plain[kept++] = text[at];
    }
    if (at == (size_t)fraction)
        return 0;

    long exponent = 0;
    at += read_exponent(text + at, &exponent);
    if (read_short(plain + 1, kept - 1, exponent + shift, number))
        return at;
    write_exponent(exponent + shift, plain + kept);
    *number = strtod(plain, NULL);
    return at;
}
