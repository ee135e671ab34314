/* The numbers and ranges that an option lists. */
#ifndef FMSS_CLI_NUMBERS_H
#define FMSS_CLI_NUMBERS_H

#include "fmss/fmss.h"

enum {
    MOST_NUMBERS = 1000000
};

/* A zeroed list is empty. Its owner frees `items`. */
typedef struct number_list {
    double *items;
    size_t count, capacity;
} number_list;

/* Whether all of `text` is one finite decimal number, or a fraction such as 1/12. */
bool read_number(const char *text, double *number);

/* Whether all of `text` is a whole number that 64 bits hold: digits, or a decimal such as 1e6 that
 * is small enough for a double to tell from its neighbours. */
bool read_whole(const char *text, uint64_t *number);

fmss_status append_number(number_list *list, double number, fmss_error *error);

/* Appends the number, or the range from:to:step, that `text` is. A range includes `to` where a step
 * lands on it, and holds the doubles nearest its decimals: 0:1:0.1 has exactly 0.3. `expected` says
 * what the option takes, for the message. */
fmss_status append_numbers(number_list *list, const char *text, const char *expected,
                           fmss_error *error);

#endif
