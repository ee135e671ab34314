/* The rows of one quantity of fmss_importance, as a ranked list for each scenario. */
#ifndef FMSS_REPORT_TABLE_RANKING_H
#define FMSS_REPORT_TABLE_RANKING_H

#include "report/table/section.h"

void put_rankings(writer *out, const fmss_results *results, row_span rows);

#endif
