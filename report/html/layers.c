#include "report/html/layers.h"

#include <stdlib.h>

#include "base/count.h"
#include "report/fields.h"

enum {
    MOST_CUTS = 11
};

static row_span room_for(writer *out, size_t count)
{
    return (row_span){0, writer_allocate(out, count, sizeof(const fmss_row *))};
}

/* Whether a row of importance is shown. `rank` is that of the row before, and becomes its own. */
static bool is_ranked(const fmss_row *row, bool is_first, size_t *rank)
{
    if (is_first || strcmp(row->quantity, row[-1].quantity) != 0)
        *rank = 0;
    else if (strcmp(row->subject, row[-1].subject) != 0)
        ++*rank;
    return *rank < MOST_RANKED && strcmp(row->quantity, "derivative") != 0;
}

row_span rows_of(const html_page *html, topic subject, const char *quantity, const char *way)
{
    const fmss_results *results = html->report->topics[subject].results;
    const size_t count = fmss_results_row_count(results);
    const bool of_states = subject == TOPIC_STATES || subject == TOPIC_PERFORMANCES;
    row_span found = room_for(html->out, count);
    for (size_t i = 0, rank = 0; found.rows != NULL && i < count; i++) {
        const fmss_row *row = &results->rows.items[i];
        if ((quantity != NULL && strcmp(row->quantity, quantity) != 0) ||
            (way != NULL && strcmp(row->method, way) != 0) ||
            (of_states && !is_of_system_state(row)))
            continue;
        if (subject != TOPIC_IMPORTANCE || is_ranked(row, i == 0, &rank))
            found.rows[found.count++] = row;
    }
    return found;
}

row_span rows_shown(const html_page *html, topic subject)
{
    return rows_of(html, subject, NULL, NULL);
}

row_span rows_to_tell(const html_page *html, topic subject, measure_id quantity)
{
    const row_span any = rows_of(html, subject, measure_name(quantity), NULL);
    if (any.count == 0)
        return any;
    const row_span best =
        rows_of(html, subject, measure_name(quantity), method_name(html->report->way));
    return best.count > 0 ? best : span_run(any, KEY_BIT(KEY_METHOD));
}

row_span rows_like(writer *out, row_span rows, row_key key, fmss_row like)
{
    row_span found = room_for(out, rows.count);
    for (size_t i = 0; found.rows != NULL && i < rows.count; i++) {
        const fmss_row *row = rows.rows[i];
        if (key == KEY_SUBJECT ? strcmp(row->subject, like.subject) == 0
            : key == KEY_TIME  ? row->time == like.time
                               : field_same(row->alpha, like.alpha))
            found.rows[found.count++] = row;
    }
    return found;
}

row_span lead_rows(const html_page *html)
{
    return rows_of(html, TOPIC_ANSWER, measure_name(html->report->lead),
                   method_name(html->report->way));
}

level_extremes extremes_of(row_span rows)
{
    level_extremes found = {0};
    for (size_t i = 0; i < rows.count; i++) {
        const fmss_row *row = rows.rows[i];
        if (row->alpha == FMSS_MEAN) {
            found.mean = row;
            continue;
        }
        if (found.widest == NULL || row->alpha < found.widest->alpha)
            found.widest = row;
        if (found.narrowest == NULL || row->alpha > found.narrowest->alpha)
            found.narrowest = row;
    }
    if (found.widest == NULL)
        found.widest = found.narrowest = found.mean;
    return found;
}

static int by_argument(const void *a, const void *b)
{
    const double first = ((const chart_point *)a)->at;
    const double second = ((const chart_point *)b)->at;
    return (first > second) - (first < second);
}

/* Not finite where the row has no place along the mark. */
static double place_along(const fmss_row *row, chart_mark mark)
{
    if (is_curve(mark))
        return isnan(row->at) ? row->time : row->at;
    return isnan(row->alpha) ? 1 : row->alpha == FMSS_MEAN ? (double)NAN : row->alpha;
}

static chart_layer with_points(writer *out, chart_layer layer, row_span rows)
{
    chart_point *points = writer_allocate(out, rows.count, sizeof *points);
    layer.count = 0;
    layer.points = points;
    for (size_t i = 0; points != NULL && i < rows.count; i++) {
        const fmss_row *row = rows.rows[i];
        if (isfinite(place_along(row, layer.mark)))
            points[layer.count++] =
                (chart_point){place_along(row, layer.mark), row->lower, row->upper};
    }
    if (layer.count > 0)
        qsort(points, layer.count, sizeof *points, by_argument);
    return layer;
}

void layers_add(layer_list *layers, chart_layer layer, row_span rows)
{
    layer = with_points(layers->out, layer, rows);
    if (layer.count > 0 && layers->count < MOST_LAYERS)
        layers->items[layers->count++] = layer;
}

bool rows_have_width(row_span rows)
{
    for (size_t i = 0; i < rows.count; i++)
        if (rows.rows[i]->lower != rows.rows[i]->upper)
            return true;
    return false;
}

bool rows_have_gaps(row_span rows)
{
    for (size_t i = 0; i < rows.count; i++)
        if (field_has_gap(rows.rows[i]))
            return true;
    return false;
}

void layers_add_fan(layer_list *layers, row_span rows)
{
    writer *out = layers->out;
    const row_span first = span_run(rows, KEY_BIT(KEY_TIME));
    const fmss_row *widest = extremes_of(first).widest;
    if (widest == NULL)
        return;
    const chart_layer levels = with_points(out, (chart_layer){.mark = CHART_RANGE}, first);
    if (levels.count < 2 || !rows_have_width(rows)) {
        layers_add(layers, (chart_layer){.mark = CHART_CURVE},
                   rows_like(out, rows, KEY_ALPHA, *widest));
        return;
    }
    const size_t cuts = lesser_size(levels.count, MOST_CUTS);
    for (size_t i = 0; i < cuts; i++) {
        const double alpha = levels.points[i * (levels.count - 1) / (cuts - 1)].at;
        layers_add(layers, (chart_layer){.mark = CHART_FAN, .alpha = alpha},
                   rows_like(out, rows, KEY_ALPHA, (fmss_row){.alpha = alpha}));
    }
}

void layers_draw(const layer_list *layers, void (*draw)(writer *, const chart *), const char *title,
                 chart_axis x, chart_axis y)
{
    draw(layers->out, &(chart){title, x, y, layers->count, layers->items});
}
