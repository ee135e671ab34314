/* The one place where bounds become rows. */
#ifndef FMSS_ANALYSIS_ROWS_H
#define FMSS_ANALYSIS_ROWS_H

#include "analysis/results.h"
#include "analysis/study.h"

/* Start from the first three fields. */
typedef struct row_writer {
    fmss_results *results;
    const compiled_system *system;
    fmss_error *error;
    const char **names; /* The results' own copies of the unknowns' names. */
} row_writer;

/* What the rows of an answer have in common. Its names must outlast the results. */
typedef struct row_heading {
    const char *quantity;
    method way;
    axis times, levels;
    interval limits; /* Of the quantity. They are the safe ends where no others are known. */
    bool may_be_infinite;
    bool has_gaps; /* A cell whose bounds are NaN has no row. */
} row_heading;

/* Adds a row for each entry, time, level and argument. */
fmss_status rows_add(row_writer *out, row_heading heading, const answer *found);

/* Adds the row of one cell. `row` has its subject, which must outlast the results, its time, its
 * level and its argument. */
fmss_status row_add(row_writer *out, const row_heading *heading, fmss_row row, const cell *bounds);

#endif
