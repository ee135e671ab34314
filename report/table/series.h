/* A series of rows as a group of columns. A row may be NULL, for an empty line, but not all. */
#ifndef FMSS_REPORT_TABLE_SERIES_H
#define FMSS_REPORT_TABLE_SERIES_H

#include "report/rounding.h"
#include "report/table/section.h"
#include "report/table/text_grid.h"

/* Titles the group with the method and with the keys `across`, and adds the bounds, any
 * complements, changes from the base case, safe ends, standard errors and statuses. */
void add_series(writer *out, const section *part, rounding style, row_keys across, row_span series,
                const text_grid *table, grid_group *group);

#endif
