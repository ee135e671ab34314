/* Numbers as text, the same in every locale. */
#ifndef FMSS_BASE_NUMBER_H
#define FMSS_BASE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct numeral {
    char text[40];
} numeral;

/* As printf's "%.*g" in the C locale. */
numeral number_with_digits(double number, int digits);

/* Six digits, for a message. */
numeral number_text(double number);

/* Text that reads back as the same double, and is short for a short decimal such as 0.1. */
numeral number_in_full(double number);

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* How many digits `text` starts with. */
static inline size_t digit_count(const char *text)
{
    size_t count = 0;
    while (is_digit(text[count]))
        count++;
    return count;
}

/* Reads the unsigned decimal at the start of `text`, such as 12, .06 or 4E-2. Returns its length,
 * or 0 if there is none. One too large for a double reads as infinity. */
size_t number_read(const char *text, double *number);

#endif
