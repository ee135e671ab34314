/* The key under a plot. */
#ifndef FMSS_REPORT_HTML_CHART_LEGEND_H
#define FMSS_REPORT_HTML_CHART_LEGEND_H

#include "report/html/chart/chart.h"

/* An entry for each fan, and for each other layer that has a name and is not a row of bars. */
void put_chart_legend(writer *out, const chart *plot);

#endif
