/* What the bounds, the levels, the methods shown and the statuses shown mean. */
#ifndef FMSS_REPORT_TABLE_LEGEND_H
#define FMSS_REPORT_TABLE_LEGEND_H

#include "report/table/section.h"

/* Explains the changes too, if scenarios were `compared`. */
void put_legend(writer *out, const fmss_results *results, bool compared);

#endif
