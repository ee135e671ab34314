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
    const char *quantity, *method;
    axis times, levels;
    bool may_be_infinite;
    bool has_gaps; /* A cell whose bounds are NaN has no row. */
} row_heading;

/* Adds a row for each entry, time, level and argument. */
fmss_status rows_add(row_writer *out, row_heading heading, const answer *found);

/* Adds `row`, whose names must outlast the results, with the bounds of a cell. */
fmss_status row_add(row_writer *out, fmss_row row, const cell *bounds, bool may_be_infinite);

#endif
