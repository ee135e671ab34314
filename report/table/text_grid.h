/* Cells of text in aligned columns. Knows nothing of rows or measures. */
#ifndef FMSS_REPORT_TABLE_TEXT_GRID_H
#define FMSS_REPORT_TABLE_TEXT_GRID_H

#include "report/writer.h"

enum {
    PAGE_WIDTH = 100,
    GROUP_COLUMNS = 10,
    GROUP_TITLES = 2
};

typedef struct grid_column {
    const char *heading;
    bool numeric;               /* Its numbers line up at their decimal points. */
    const char **cells;         /* Printable text or NULL, one a line. */
    size_t width, whole_digits; /* Set by grid_write. */
} grid_column;

/* Columns that stay together, under lines of title that may be NULL. */
typedef struct grid_group {
    const char *titles[GROUP_TITLES];
    size_t count;
    grid_column columns[GROUP_COLUMNS];
    size_t width; /* Of the columns; set by grid_write. */
} grid_group;

typedef struct text_grid {
    size_t line_count, group_count;
    grid_group keys;    /* They say what each line is, and may be none. */
    grid_group *groups; /* They stand beside the keys. */
    bool *opens_block;  /* Whether a blank line comes before each line. */
} text_grid;

/* Makes a grid whose groups have no columns yet. False fails the writer. */
bool grid_start(writer *out, size_t line_count, size_t group_count, text_grid *table);

/* Adds a column to a group of `table`, and gives its cells to fill. NULL fails the writer. */
const char **grid_add_column(writer *out, const text_grid *table, grid_group *group,
                             const char *heading, bool numeric);

/* Writes as many groups side by side as fit the page, and the rest below, with the keys again. */
void grid_write(writer *out, text_grid *table);

#endif
