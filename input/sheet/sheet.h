/* A table from a CSV file, as a spreadsheet or a person saves it. docs/tables.md has the forms. */
#ifndef FMSS_INPUT_SHEET_SHEET_H
#define FMSS_INPUT_SHEET_SHEET_H

#include <stdint.h>

#include "base/warnings.h"
#include "input/sheet/figure.h"

enum {
    MOST_SHEET_MIB = 256,
    MOST_SHEET_BYTES = MOST_SHEET_MIB << 20,
    MOST_SHEET_ROWS = 5000000,
    MOST_SHEET_COLUMNS = 20000,
    MOST_SHEET_CELLS = 100000000,
    MOST_TITLE_ROWS = 100 /* Above the header. */
};

#define NO_COLUMN SIZE_MAX

typedef struct sheet_row {
    uint32_t line, first_cell, cell_count;
} sheet_row;

typedef struct sheet_heading {
    const char *name;    /* As the header spells it. */
    bool wanted;         /* By the request. */
    bool in_percent;     /* Its name says so, and a bare number in it is above 1. */
    decimal_marks marks; /* Those that some cell of the column cannot do without. */
} sheet_heading;

typedef struct sheet {
    const char *file;
    char separator;
    bool usually_points; /* 1.234 is a decimal, unless its column says otherwise. */
    size_t file_size;    /* In bytes, as it was saved. */
    size_t header_line, column_count, cell_count;
    size_t row_count; /* Of the rows of data, which count from 0. */
    sheet_heading *columns;
    sheet_row *rows;
    uint32_t *cells; /* Where each starts in `text`. */
    char *text;
} sheet;

typedef struct sheet_request {
    const char *path;
    place named_at; /* Where the model names the file. */

    /* The names of the columns that the caller will read, in any order. They tell the header from
     * the titles above it, and show the separator. One that the file lacks is no error here. */
    size_t column_count;
    const char *const *columns;
} sheet_request;

/* Finds a column, whatever its case and stray spaces. One that is missing, or stands twice, is
 * blamed on `where`. */
fmss_status sheet_column(const sheet *table, const char *name, place where, size_t *column,
                         fmss_error *error);

/* The same, but a missing one is NO_COLUMN. */
fmss_status sheet_optional_column(const sheet *table, const char *name, place where, size_t *column,
                                  fmss_error *error);

/* The file, and the line on which the row starts. */
place sheet_place(const sheet *table, size_t row);

/* A cell in UTF-8, with no space around it; it may be "". A row that ends before it is refused.
 * text_same, of input/text.h, compares as the names of columns are compared. */
fmss_status sheet_text(const sheet *table, size_t row, size_t column, const char **text,
                       fmss_error *error);

/* The same, but "" past the end of its row. */
const char *cell_at(const sheet *table, size_t row, size_t column);

/* A cell as a finite number. One that is empty, ambiguous or no number is refused. */
fmss_status sheet_number(const sheet *table, size_t row, size_t column, double *number,
                         fmss_error *error);

/* The same for a share of one. Under a heading such as "FOR (%)", a bare number is a percentage if
 * one in its column is above 1. Else it might be either, and is refused unless it is 0. */
fmss_status sheet_share(const sheet *table, size_t row, size_t column, double *share,
                        fmss_error *error);

/* Blames a cell, by its row and its column. */
fmss_status refuse_cell(const sheet *table, size_t row, size_t column, fmss_error *error,
                        const char *format, ...) PRINTF_LIKE(5, 6);

/* ---- For the steps that make a sheet --------------------------------------------------------- */

/* Learns from the cells which decimal mark each column has. */
void settle_marks(sheet *table);

/* Then which of the wanted columns are in percent. Totals must have been dropped. */
void settle_percents(sheet *table);

/* False where sheet_number refuses. */
bool cell_number(const sheet *table, size_t row, size_t column, double *number);

#endif
