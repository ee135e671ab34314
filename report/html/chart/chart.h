/* What a plot shows. plot.h and bars.h each draw it as one <figure> of inline SVG, which
 * fills the width that it is given while its text keeps its size. All text here is plain. */
#ifndef FMSS_REPORT_HTML_CHART_CHART_H
#define FMSS_REPORT_HTML_CHART_CHART_H

#include "report/writer.h"

/* Bounds at one argument; a single value has lower == upper. A value beyond its axis, such as an
 * infinite one or a zero on a log scale, is drawn at the edge. A point with a NaN is left out. */
typedef struct chart_point {
    double at, lower, upper;
} chart_point;

typedef enum chart_mark {
    /* `at` is x, and rises. The bounds are on y. */
    CHART_CURVE, /* A line, or two with a tint between them. */
    CHART_FAN,   /* The cut at `alpha`. Give a fan's cuts in a row, by rising alpha. */
    /* Bounds on a function that never falls, which hold between the points too: the lower one up
     * to the next point, and the upper one since the last. */
    CHART_STAIRS,
    /* `at` is alpha, and rises. The bounds are on x. */
    CHART_MEMBERSHIP, /* With alpha on y. */
    CHART_RANGE,      /* A row of chart_bars: nested ranges. */
    CHART_BAR,        /* The same, at the end of a bar from zero. */
    /* References, such as a demand or a steady value: a line or a strip across the plot for each
     * point. `at` is alpha, and rises. */
    CHART_X_RULE, /* The bounds are on x. */
    CHART_Y_RULE  /* The bounds are on y. */
} chart_mark;

/* Whether `at` is x. */
static inline bool is_curve(chart_mark mark)
{
    return mark <= CHART_STAIRS;
}

typedef struct chart_layer {
    chart_mark mark;
    const char *name; /* For the legend, or the row of a bar. May be NULL. */
    size_t series;    /* Picks the colour and the dashes; there are 8 of each. Rules are grey. */
    double alpha;     /* Of CHART_FAN. */
    size_t count;
    const chart_point *points;
} chart_layer;

typedef enum chart_scale {
    CHART_AUTOMATIC, /* Fits the values; logarithmic if they are tiny and span decades. */
    CHART_LINEAR,    /* Fits the values. */
    CHART_LOG,       /* Logarithmic, if any value is above zero. */
    CHART_ZERO_TO_ONE
} chart_scale;

typedef struct chart_axis {
    const char *label;
    const char *unit; /* May be NULL or empty. */
    chart_scale scale;
} chart_axis;

typedef struct chart {
    const char *title; /* May be NULL. */
    chart_axis x, y;
    size_t count;
    const chart_layer *layers; /* Later ones lie on top. */
} chart;

#endif
