/* Scenarios beside the base case. */
#ifndef FMSS_REPORT_TABLE_SCENARIOS_H
#define FMSS_REPORT_TABLE_SCENARIOS_H

#include "report/table/rounding.h"
#include "report/table/section.h"
#include "report/table/text_grid.h"

/* Reorders one measure's rows, which come by scenario, so that each row of the base case is
 * followed by the same row of every scenario. False, with the rows as they were, unless there is a
 * base case and all have the same lines. */
bool scenarios_interleave(writer *out, row_span *rows);

/* Adds the change in centre, and in width where there is one, to a series of such rows. */
void add_changes(writer *out, rounding style, row_span series, const text_grid *table,
                 grid_group *group);

#endif
