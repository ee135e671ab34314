/* The parts of the table, in the order that they are written. */
#ifndef FMSS_REPORT_TABLE_PARTS_H
#define FMSS_REPORT_TABLE_PARTS_H

#include "report/table/section.h"

/* A measure's heading, and its bounds with the methods side by side. */
void put_bounds(writer *out, const section *part);

/* The values that attain those bounds, for the rows that have them. */
void put_witnesses(writer *out, const section *part);

/* The rows of one quantity of fmss_importance, as a ranked list for each scenario. */
void put_rankings(writer *out, const fmss_results *results, row_span rows);

/* The results of fmss_plan, in words. */
void put_plans(writer *out, const fmss_results *results);

/* What the bounds, the levels, the methods shown and the statuses shown mean; and the changes, if
 * scenarios were `compared`. */
void put_legend(writer *out, const fmss_results *results, bool compared);

#endif
