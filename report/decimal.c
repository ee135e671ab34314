#include "report/decimal.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

static char *append_slowly(char *end, double number)
{
    return stpcpy(end, number_in_full(number).text);
}

#if defined __SIZEOF_INT128__ && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__

__extension__ typedef unsigned __int128 uint128;

enum {
    DIGITS = 17
};

/* The number digits * 10^(exponent - 16), where `digits` has 17 of them. */
typedef struct decimal {
    uint64_t digits;
    int exponent;
} decimal;

/* clang-format off */
static const uint64_t powers_of_five[] = {
    1, 5, 25, 125, 625, 3125, 15625, 78125, 390625, 1953125, 9765625, 48828125, 244140625,
    1220703125, 6103515625, 30517578125, 152587890625, 762939453125, 3814697265625, 19073486328125,
    95367431640625, 476837158203125, 2384185791015625, 11920928955078125, 59604644775390625,
    298023223876953125};
/* clang-format on */

/* significand * 2^twos * 10^tens, rounded. The product is exact, as 53 and 59 bits fit in 128. */
static uint64_t scaled(uint64_t significand, int twos, int tens)
{
    const int shift = -(twos + tens);
    const uint128 product = (uint128)significand * powers_of_five[tens];
    return (uint64_t)((product + ((uint128)1 << (shift - 1))) >> shift);
}

static decimal nearest_decimal(double number)
{
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    const int twos = (int)(bits >> 52) - 1022;
    const uint64_t significand = (bits << 12 >> 12) | UINT64_C(1) << 52;
    /* The floor of (twos - 1) * log10(2), which is above -9. */
    decimal out = {0, ((twos - 1) * 1233 + 9 * 4096) / 4096 - 9};
    out.digits = scaled(significand, twos - 53, DIGITS - 1 - out.exponent);
    if (out.digits >= UINT64_C(100000000000000000)) {
        out.exponent++;
        out.digits = scaled(significand, twos - 53, DIGITS - 1 - out.exponent);
    }
    return out;
}

/* Rounds to 15 digits if they read back as `number`. Both sides of the division are exact doubles,
 * so it rounds as a reader does. */
static decimal shortened(decimal full, double number)
{
    const uint64_t brief = (full.digits + 50) / 100;
    const int tens = DIGITS - 3 - full.exponent;
    const double power = (double)powers_of_five[tens] * (double)(UINT64_C(1) << tens);
    if ((double)brief / power != number)
        return full;
    if (brief == UINT64_C(1000000000000000))
        return (decimal){brief * 10, full.exponent + 1};
    return (decimal){brief * 100, full.exponent};
}

/* The eight digits of `number`, one a byte. Each step halves all of the groups at once. */
static uint64_t eight_digits(uint64_t number)
{
    const uint64_t fours = number / 10000 | (number % 10000) << 32;
    const uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007f0000007f;
    const uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    const uint64_t tens = (twos * 103 >> 10) & 0x000f000f000f000f;
    return tens | (twos - 10 * tens) << 8;
}

/* Writes the 17 digits, and returns how many are left without the zeros at their end. */
static size_t spell(uint64_t digits, char text[DIGITS])
{
    const uint64_t high = eight_digits(digits / 100000000 % 100000000);
    const uint64_t low = eight_digits(digits % 100000000);
    const uint64_t characters[] = {high | 0x3030303030303030, low | 0x3030303030303030};
    text[0] = (char)('0' + digits / 10000000000000000);
    memcpy(text + 1, characters, sizeof characters);
    return low != 0    ? DIGITS - (size_t)__builtin_clzll(low) / 8
           : high != 0 ? DIGITS - 8 - (size_t)__builtin_clzll(high) / 8
                       : 1;
}

/* Lays the number out as printf's %g does. The copies have fixed sizes, which need no call. */
static char *lay_out(char *text, decimal number)
{
    char digits[2 * DIGITS] = "";
    const size_t count = spell(number.digits, digits);
    if (number.exponent < 0 && number.exponent >= -4) {
        memcpy(text, "0.000", sizeof "0.000");
        memcpy(text + 1 - number.exponent, digits, DIGITS);
        return text + 1 - number.exponent + count;
    }
    const size_t whole = number.exponent < 0 ? 1 : (size_t)number.exponent + 1;
    memcpy(text, digits, DIGITS);
    text[whole] = '.';
    memcpy(text + whole + 1, digits + whole, DIGITS);
    text += count > whole ? count + 1 : whole;
    if (number.exponent >= 0)
        return text;
    const char suffix[] = {'e', '-', '0', (char)('0' - number.exponent)};
    memcpy(text, suffix, sizeof suffix);
    return text + sizeof suffix;
}

char *decimal_append(char *end, double number)
{
    const double size = fabs(number);
    if (!(size > 1e-8 && size < 1e15))
        return number == 0 ? stpcpy(end, "0") : append_slowly(end, number);
    *end = '-';
    return lay_out(end + (number < 0), shortened(nearest_decimal(size), size));
}

#else

char *decimal_append(char *end, double number)
{
    return append_slowly(end, number);
}

#endif

numeral decimal_in_full(double number)
{
    numeral out;
    *decimal_append(out.text, number) = '\0';
    return out;
}
