#include "report/decimal.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#ifdef __SIZEOF_INT128__

__extension__ typedef unsigned __int128 uint128;

enum {
    DIGITS = 17
};

/* The number digits * 10^(exponent - 16), where `digits` has 17 of them. */
typedef struct decimal {
    uint64_t digits;
    int exponent;
} decimal;

static const uint64_t powers_of_five[] = {1,
                                          5,
                                          25,
                                          125,
                                          625,
                                          3125,
                                          15625,
                                          78125,
                                          390625,
                                          1953125,
                                          9765625,
                                          48828125,
                                          244140625,
                                          1220703125,
                                          6103515625,
                                          30517578125,
                                          152587890625,
                                          762939453125,
                                          3814697265625,
                                          19073486328125,
                                          95367431640625,
                                          476837158203125,
                                          2384185791015625,
                                          11920928955078125,
                                          59604644775390625,
                                          298023223876953125};

/* significand * 2^twos * 10^tens, rounded. The product is exact, as 53 and 59 bits fit in 128. */
static uint64_t scaled(uint64_t significand, int twos, int tens)
{
    const int shift = -(twos + tens);
    const uint128 product = (uint128)significand * powers_of_five[tens];
    return (uint64_t)((product + ((uint128)1 << (shift - 1))) >> shift);
}

static decimal nearest_decimal(double number)
{
    int twos = 0;
    const uint64_t significand = (uint64_t)(frexp(number, &twos) * 0x1p53);
    decimal out = {0, (int)floor((twos - 1) * (M_LN2 / M_LN10))};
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

/* Writes the 17 digits, and returns how many are left without the zeros at their end. */
static size_t spell(uint64_t digits, char text[DIGITS])
{
    /* The processor works on the two halves at once. */
    uint32_t high = (uint32_t)(digits / 100000000);
    uint32_t low = (uint32_t)(digits % 100000000);
    for (size_t i = 8; i > 0; i--, high /= 10, low /= 10) {
        text[i] = (char)('0' + high % 10);
        text[i + 8] = (char)('0' + low % 10);
    }
    text[0] = (char)('0' + high);
    size_t count = DIGITS;
    while (text[count - 1] == '0')
        count--;
    return count;
}

/* Lays the number out as printf's %g does, in `text` that is all NUL. */
static void lay_out(decimal number, char *text)
{
    char digits[DIGITS];
    const size_t count = spell(number.digits, digits);
    if (number.exponent < 0 && number.exponent >= -4) {
        memset(text, '0', 5);
        text[1] = '.';
        memcpy(text + 1 - number.exponent, digits, count);
        text[count + (size_t)(1 - number.exponent)] = '\0';
        return;
    }
    const size_t whole = number.exponent < 0 ? 1 : (size_t)number.exponent + 1;
    memcpy(text, digits, whole);
    if (count > whole) {
        text[whole] = '.';
        memcpy(text + whole + 1, digits + whole, count - whole);
    }
    if (number.exponent < 0) {
        const char suffix[] = {'e', '-', '0', (char)('0' - number.exponent)};
        memcpy(text + strlen(text), suffix, sizeof suffix);
    }
}

numeral decimal_in_full(double number)
{
    if (number == 0)
        return (numeral){"0"};
    const double size = fabs(number);
    if (!(size > 1e-8 && size < 1e15))
        return number_in_full(number);
    numeral out = {"-"};
    lay_out(shortened(nearest_decimal(size), size), out.text + (number < 0));
    return out;
}

#else

numeral decimal_in_full(double number)
{
    return number_in_full(number);
}

#endif
