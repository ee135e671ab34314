/* Results made up for a test, and their text. */
#ifndef FMSS_TESTS_REPORT_SAMPLE_H
#define FMSS_TESTS_REPORT_SAMPLE_H

#include "analysis/results.h"
#include "tests/support/check.h"

/* An exact row of the base case: the system's steady availability by `extension`. */
fmss_row sample_row(double alpha, double lower, double upper);

/* Results named "Plant", in years and MW, that borrow `rows`. */
fmss_results sample_results(size_t count, fmss_row *rows);

/* What fmss_results_write gives. It lasts until the next call. */
const char *written(const fmss_results *results, fmss_format format);

/* The same, for the sample results of an array of rows. */
const char *rows_written(size_t count, fmss_row *rows, fmss_format format);

#define TABLE(rows) rows_written(COUNT_OF(rows), rows, FMSS_FORMAT_TABLE)

#endif
