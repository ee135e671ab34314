/* What all plots share: axes, titles, and layers that carry their values.
 *
 * The script and the tests read these attributes:
 *   figure  data-x, data-y  "low high", and " log" for a log scale
 *           data-depth      "x y": the parts of the field that alpha = 1 is shifted by
 *   g       data-mark, data-name, data-alpha
 *           data-values     "at lower upper,at lower upper,..." to ten digits or more */
#ifndef FMSS_REPORT_HTML_CHART_FIGURE_H
#define FMSS_REPORT_HTML_CHART_FIGURE_H

#include "fuzzy/interval.h"
#include "report/html/chart/pen.h"
#include "report/html/chart/ruler.h"

enum {
    SERIES_LOOKS = 8,
    /* An x label of class wN shows only in a field that is N times WIDTH_STEP pixels wide. */
    WIDTH_STEP = 40,
    WIDTH_CLASSES = 16
};

typedef struct chart_figure {
    writer *out;
    chart plot; /* Without points that have a NaN, and without empty layers. */
    ruler x, y;
    spot depth;
} chart_figure;

/* Fits the axes, opens a <figure> of the class `kind`, and puts its title. */
chart_figure figure_begin(writer *out, const chart *plot, const char *kind, spot depth);

/* Where values of the two axes are drawn, at the depth `alpha`. */
spot figure_spot(const chart_figure *frame, double x, double y, double alpha);

/* That of y is left out where it would only repeat the figure's. */
void figure_x_title(const chart_figure *frame);
void figure_y_title(const chart_figure *frame);

/* An entry for each fan, and for each other layer that has a name and is not a row of bars. */
void figure_key(const chart_figure *frame);

/* A field holds a canvas, and then labels. */
#define FIELD_BEGIN "<div class=\"field\"><svg>"
#define FIELD_END "</svg></div>"
void field_x_labels(const chart_figure *frame);
void field_y_labels(const chart_figure *frame);
void field_label(const chart_figure *frame, spot where, const char *attributes, const char *text);

/* A line up the field at each tick of x. */
void trace_x_grid(pen *tip, const chart_figure *frame);

/* Opens the group that a layer's paths go in. `nested` tints lie on each other there. */
void layer_begin(const chart_figure *frame, const chart_layer *layer, size_t nested);
void layer_end(const chart_figure *frame);

/* Draws a whole layer of CHART_X_RULE or CHART_Y_RULE. */
void draw_rule(const chart_figure *frame, const chart_layer *layer);

/* Whether any point's bounds differ. */
bool layer_has_width(const chart_layer *layer);

/* The layers of the fan that starts at layer `first`; 1 for any other mark. */
size_t fan_size(const chart *plot, size_t first);

/* To `digits` significant digits, and more for a number that starts with several nines. */
numeral value_text(double value, int digits);

static inline bool is_rule(const chart_layer *layer)
{
    return layer->mark == CHART_X_RULE || layer->mark == CHART_Y_RULE;
}

static inline bool is_row(const chart_layer *layer)
{
    return layer->mark == CHART_RANGE || layer->mark == CHART_BAR;
}

#endif
