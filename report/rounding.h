/* Numbers with few enough digits to read, and enough not to mislead. */
#ifndef FMSS_REPORT_ROUNDING_H
#define FMSS_REPORT_ROUNDING_H

#include "base/number.h"
#include "fmss/fmss.h"

/* What the numbers of one table have in common. */
typedef struct rounding {
    int decimals; /* Each has at least this accuracy. */
    int padded;   /* Zeros are added up to this many decimals, so that the ends line up. */
    bool are_probabilities;
} rounding;

typedef struct rounded_bounds {
    numeral lower, upper;
    bool single; /* They are one number, and not two that only look alike. */
} rounded_bounds;

rounding rounding_for(size_t count, const fmss_row *const *rows, bool are_probabilities);

/* A number near 0 or 1 gets the digits that tell it from them, and so does each bound from the
 * other, unless they differ by no more than the error of the arithmetic. Sampled bounds end at
 * the first digit of their standard error. */
rounded_bounds round_bounds(rounding style, const fmss_row *row);

/* Whether a row has safe ends that do not read as its bounds do. If so, `out` gets them, rounded
 * outward. A probability near 1 is written as 1 less its complement. */
bool round_safe_ends(rounding style, const fmss_row *row, rounded_bounds *out);

/* 1 less a probability that is near 1, to two digits if it holds as many; or "" for any other.
 * `outward` is the way in which the probability is to be rounded: -1, 0 or 1. */
numeral round_complement(double probability, double outward);

/* The same for both bounds of a row, with the digits that round_bounds gives them. */
rounded_bounds round_complements(rounding style, const fmss_row *row);

/* A standard error, to two digits. */
numeral round_error(double error);

/* The significant digits that show the step from each row's `at` to the next. */
int digits_for_arguments(size_t count, const fmss_row *const *rows);

/* Whether a number is shown as 1, however many digits it gets. */
bool rounds_to_one(double number);

/* The short decimal that a product such as 3 * 0.1 is meant to be. */
double tidied(double number);

/* The least round number, such as 0.2 or 50, that is at least `number`, which is above 0. */
double round_step(double number);

#endif
