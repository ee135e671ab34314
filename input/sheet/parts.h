/* The inside of a sheet, and the steps that make one. */
#ifndef FMSS_INPUT_SHEET_PARTS_H
#define FMSS_INPUT_SHEET_PARTS_H

#include "input/sheet/figure.h"
#include "input/sheet/records.h"
#include "input/sheet/sheet.h"

typedef struct sheet_row {
    uint32_t line, first_cell, cell_count;
} sheet_row;

typedef struct heading {
    const char *name;
    bool wanted;         /* By the request. */
    bool in_percent;     /* Its name says so, and a bare number in it is above 1. */
    decimal_marks marks; /* Those that some cell of the column cannot do without. */
} heading;

struct sheet {
    const char *file;
    char separator;
    bool usually_points; /* 1.234 is a decimal, unless its column says otherwise. */
    size_t file_size, header_line, column_count, row_count, cell_count;
    heading *columns;
    sheet_row *rows;
    uint32_t *cells; /* Where each starts in `text`. */
    char *text;
};

/* Finds the separator, and moves `*text` to the header. `room` is as for a record_reader. */
fmss_status find_header(const sheet_request *request, excerpt *text, char *room, char *separator,
                        fmss_error *error);

fmss_status refuse_size(const char *file, size_t line, int limit, const char *things,
                        fmss_error *error);

bool is_wanted(const sheet_request *request, const char *name);

/* Whether the text has a letter, of any script, and is no number. */
bool is_wording(const char *text);

/* A cell, or "" past the end of its row. */
const char *cell_at(const sheet *table, size_t row, size_t column);

/* Learns from the cells which decimal mark each column has. */
void settle_marks(sheet *table);

/* Then which of the wanted columns are in percent. Totals must have been dropped. */
void settle_percents(sheet *table);

/* False where sheet_number refuses. */
bool cell_number(const sheet *table, size_t row, size_t column, double *number);

fmss_status drop_totals(sheet *table, arena *scratch, warnings *notes, fmss_error *error);

fmss_status warn_of_doubts(const sheet *table, warnings *notes, fmss_error *error);

#endif
