/* Holds estimates by `simulation` to the truth. */
#ifndef FMSS_TESTS_SUPPORT_SIMULATED_H
#define FMSS_TESTS_SUPPORT_SIMULATED_H

#include "tests/support/solve.h"

#define SIMULATED(...) ((question){.methods = "simulation", __VA_ARGS__})

/* The bounds lie within four errors, and the error is small enough to mean something. */
void check_covers(const fmss_row *row, double lower, double upper, double most_error);

/* So does each row, of those of `extension`. */
void check_like_extension(const char *text, question asked);

void check_solve_refused(const char *text, question asked, const char *part, size_t line);

/* In its own errors, how far the first row's lower bound is off: on average over many seeds, and
 * the root of the mean square. */
typedef struct off_by {
    double mean, size;
} off_by;

off_by errors_over_seeds(const char *text, question asked, double truth);

/* Those two are about 0 and 1, where `extension` has the truth. */
void check_coverage(const char *text, question asked);

#endif
