/* The cuts of one fan as two sheets in space, with alpha as the depth. All have the same `at`s.
 * Layers that are not CHART_FAN are left out. */
#ifndef FMSS_REPORT_HTML_CHART_SURFACE_H
#define FMSS_REPORT_HTML_CHART_SURFACE_H

#include "report/html/chart/chart.h"

void chart_surface(writer *out, const chart *plot);

#endif
