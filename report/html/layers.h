/* From a topic's rows to the layers of a plot. No number is changed on the way. */
#ifndef FMSS_REPORT_HTML_LAYERS_H
#define FMSS_REPORT_HTML_LAYERS_H

#include "report/html/chart/chart.h"
#include "report/html/page.h"
#include "report/table/section.h"

enum {
    MOST_LAYERS = 40,
    MOST_RANKED = 12 /* Subjects of one quantity of importance. */
};

/* The rows of a topic that the page shows: none of a component's state unless they were asked for,
 * no derivative, and only the first of each ranking. Empty if it is left out. */
row_span rows_shown(const html_page *html, topic subject);

/* Those of a quantity, by one method or, for NULL, by any. */
row_span rows_of(const html_page *html, topic subject, const char *quantity, const char *way);

/* Those of a measure by the method that leads, or else by the first that gives it. */
row_span rows_to_tell(const html_page *html, topic subject, measure_id quantity);

/* Those that have the subject, the time or the level of `like`, as `key` says. */
row_span rows_like(writer *out, row_span rows, row_key key, fmss_row like);

/* Whether any row's bounds differ. */
bool rows_have_width(row_span rows);

/* Whether any row's safe ends lie outside its bounds. */
bool rows_have_gaps(row_span rows);

/* The lead measure at the chosen time, by the method to rest a decision on. */
row_span lead_rows(const html_page *html);

/* The rows at the lowest level and at the highest, or both one with no level; and that at the mean
 * or NULL. Rows that are only at the mean give that for all three. */
typedef struct level_extremes {
    const fmss_row *widest, *narrowest, *mean;
} level_extremes;

level_extremes extremes_of(row_span rows);

/* Layers that are being gathered. Past MOST_LAYERS, more are dropped. */
typedef struct layer_list {
    writer *out;
    size_t count;
    chart_layer items[MOST_LAYERS];
} layer_list;

/* Gives `layer` the points of `rows`, and adds it unless it has none. A curve runs along the rows'
 * arguments, or else their times, and the other marks along their levels. The steady state and the
 * mean level have no place on an axis. A row with no level has that of 1. */
void layers_add(layer_list *layers, chart_layer layer, row_span rows);

/* Adds a fan with a cut for each level, or for evenly picked ones of many; or else one curve. */
void layers_add_fan(layer_list *layers, row_span rows);

/* Draws them by chart_plot or its kin. */
void layers_draw(const layer_list *layers, void (*draw)(writer *, const chart *), const char *title,
                 chart_axis x, chart_axis y);

#endif
