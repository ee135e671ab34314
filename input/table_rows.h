/* Picks the rows of a table of units, and names them. */
#ifndef FMSS_INPUT_TABLE_ROWS_H
#define FMSS_INPUT_TABLE_ROWS_H

#include "input/table_fields.h"

/* Fills the `rows` of an open table, with at least one. */
fmss_status table_pick_rows(unit_table *table);

/* Then gives each of those rows a name of its own. */
fmss_status table_name_rows(const unit_table *table, const char *const **names);

#endif
