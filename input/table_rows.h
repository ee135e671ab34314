/* Picks the rows of a table of units, and names them. */
#ifndef FMSS_INPUT_TABLE_ROWS_H
#define FMSS_INPUT_TABLE_ROWS_H

#include "input/reader.h"

typedef LIST(size_t) row_list;

/* The rows that the `where` in the body of table `name` picks. There is at least one. */
fmss_status pick_rows(const reader *in, const document_node *name, const document_node *body,
                      const sheet *cells, row_list *out);

/* Gives each of those rows a name of its own, from a column that may be NO_COLUMN. */
fmss_status name_rows(const reader *in, const sheet *cells, size_t column, row_list rows,
                      const char *const **out);

#endif
