/* Layers over x and y, of any marks but CHART_RANGE and CHART_BAR. */
#ifndef FMSS_REPORT_HTML_CHART_PLOT_H
#define FMSS_REPORT_HTML_CHART_PLOT_H

#include "report/html/chart/chart.h"

void chart_plot(writer *out, const chart *plot);

#endif
