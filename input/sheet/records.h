/* The records of a CSV text, one at a time, by way of libcsv. */
#ifndef FMSS_INPUT_SHEET_RECORDS_H
#define FMSS_INPUT_SHEET_RECORDS_H

#include <csv.h>

#include "base/arena.h"

/* What is left of a decoded text. */
typedef struct excerpt {
    const char *at, *end;
    size_t line;
} excerpt;

typedef struct record {
    excerpt from;      /* The text from its first line on. */
    const char *cells; /* Trimmed, each with a null after it. */
    size_t size;       /* Of all the cells, with their nulls. */
    size_t count;
    size_t width; /* The count up to the last cell that is not empty. */
    bool broken;  /* By a stray quote. It is then one line, and its cells mean nothing. */
} record;

typedef struct record_reader {
    const char *file;
    excerpt rest;
    char separator;
    char *room; /* For the next record's cells: a byte more than the text that is left. */
    record found;
    bool complete;
    struct csv_parser parser;
} record_reader;

void records_open(record_reader *in, const char *file, excerpt text, char separator, char *room);
void records_close(record_reader *in);

/* Sets `in->found` to the next record that is broken or not empty, or `*more` to false. One with
 * too many cells is refused. */
fmss_status records_next(record_reader *in, bool *more, fmss_error *error);

/* The cell after this one. */
const char *next_cell(const char *cell);

fmss_status refuse_size(const char *file, size_t line, int limit, const char *things,
                        fmss_error *error);

#endif
