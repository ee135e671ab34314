/* An axis fitted to values: its ends, and its round ticks. */
#ifndef FMSS_REPORT_HTML_CHART_RULER_H
#define FMSS_REPORT_HTML_CHART_RULER_H

#include "base/number.h"
#include "report/html/chart/chart.h"

enum {
    MOST_TICKS = 9
};

typedef struct tick {
    double value;
    numeral label; /* At an end that values lie beyond, it starts with a sign that says so. */
} tick;

typedef struct ruler {
    bool logarithmic;
    double low, high; /* Finite, and low < high. */
    size_t count;     /* At least 2, evenly spaced. */
    tick ticks[MOST_TICKS];
} ruler;

/* The ends are ticks, unless `tight`: then a linear ruler ends where the values do. NaNs are
 * ignored, and there need be no values. */
ruler ruler_fit(chart_scale scale, bool tight, size_t count, const double *values);

/* From 0 at the low end to 1 at the high end, and no further. */
double ruler_place(const ruler *axis, double value);

/* The characters of the longest label. */
size_t ruler_label_width(const ruler *axis);

#endif
