/* Plots over x and y. */
#ifndef FMSS_REPORT_HTML_CHART_PLOT_H
#define FMSS_REPORT_HTML_CHART_PLOT_H

#include "report/html/chart/chart.h"

/* Layers of any marks but CHART_RANGE and CHART_BAR. */
void chart_plot(writer *out, const chart *plot);

/* The cuts of one fan as two sheets in space, with alpha as the depth. All have the same `at`s.
 * Layers that are not CHART_FAN are left out. */
void chart_surface(writer *out, const chart *plot);

/* Figures written between these are small, and stand side by side where there is room. */
#define MULTIPLES_BEGIN "<div class=\"chart-multiples\">\n"
#define MULTIPLES_END "</div>\n"

#endif
