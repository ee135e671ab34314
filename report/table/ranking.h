/* One scenario's rows of one quantity of fmss_importance, as a ranked list. */
#ifndef FMSS_REPORT_TABLE_RANKING_H
#define FMSS_REPORT_TABLE_RANKING_H

#include "report/table/section.h"

void put_ranking(writer *out, const fmss_results *results, row_span rows);

#endif
