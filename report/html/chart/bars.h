/* A row for each CHART_RANGE and CHART_BAR, in the order given, crossed by each CHART_X_RULE.
 * There is no y axis. */
#ifndef FMSS_REPORT_HTML_CHART_BARS_H
#define FMSS_REPORT_HTML_CHART_BARS_H

#include "report/html/chart/chart.h"

void chart_bars(writer *out, const chart *plot);

#endif
