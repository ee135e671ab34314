#include "report/html/layers.h"

#include <stdlib.h>

enum {
    MOST_CUTS = 11
};

static row_span room_for(writer *out, size_t count)
{
    return (row_span){0, writer_allocate(out, count, sizeof(const fmss_row *))};
}

row_span rows_shown(const html_page *html, topic subject)
{
    const fmss_results *results = html->report->topics[subject].results;
    const size_t count = fmss_results_row_count(results);
    const bool of_states = subject == TOPIC_STATES || subject == TOPIC_PERFORMANCES;
    row_span found = room_for(html->out, count);
    for (size_t i = 0, rank = 0; found.rows != NULL && i < count; i++) {
        const fmss_row *row = &results->rows.items[i];
        if (i == 0 || strcmp(row->quantity, row[-1].quantity) != 0)
            rank = 0;
        else if (strcmp(row->subject, row[-1].subject) != 0)
            rank++;
        const bool ranks = rank < MOST_RANKED && strcmp(row->quantity, "derivative") != 0;
        if (of_states ? is_of_system_state(row) : subject != TOPIC_IMPORTANCE || ranks)
            found.rows[found.count++] = row;
    }
    return found;
}

row_span rows_of(writer *out, row_span rows, const char *quantity, const char *way)
{
    row_span found = room_for(out, rows.count);
    for (size_t i = 0; found.rows != NULL && i < rows.count; i++)
        if (strcmp(rows.rows[i]->quantity, quantity) == 0 &&
            (way == NULL || strcmp(rows.rows[i]->method, way) == 0))
            found.rows[found.count++] = rows.rows[i];
    return found;
}

row_span rows_like(writer *out, row_span rows, const fmss_row *like, row_keys keys)
{
    row_span found = room_for(out, rows.count);
    for (size_t i = 0; found.rows != NULL && i < rows.count; i++)
        if ((keys_differing(rows.rows[i], like) & keys) == 0)
            found.rows[found.count++] = rows.rows[i];
    return found;
}

row_span rows_at(writer *out, row_span rows, double time)
{
    if (rows.count == 0)
        return rows;
    fmss_row like = *rows.rows[0];
    like.time = time;
    return rows_like(out, rows, &like, KEY_BIT(KEY_TIME));
}

row_span lead_rows(const html_page *html)
{
    return rows_of(html->out, rows_shown(html, TOPIC_ANSWER), measure_name(html->report->lead),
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

/* Not finite where the row has no place along the key. */
static double place_along(const fmss_row *row, row_key along)
{
    if (along != KEY_ALPHA)
        return along == KEY_TIME ? row->time : row->at;
    return isnan(row->alpha) ? 1 : row->alpha == FMSS_MEAN ? (double)NAN : row->alpha;
}

static chart_layer with_points(writer *out, chart_layer layer, row_span rows, row_key along)
{
    chart_point *points = writer_allocate(out, rows.count, sizeof *points);
    layer.count = 0;
    layer.points = points;
    for (size_t i = 0; points != NULL && i < rows.count; i++) {
        const fmss_row *row = rows.rows[i];
        if (isfinite(place_along(row, along)))
            points[layer.count++] = (chart_point){place_along(row, along), row->lower, row->upper};
    }
    if (layer.count > 0)
        qsort(points, layer.count, sizeof *points, by_argument);
    return layer;
}

void layers_add(layer_list *layers, chart_layer layer, row_span rows, row_key along)
{
    layer = with_points(layers->out, layer, rows, along);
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

void layers_add_fan(layer_list *layers, const char *name, row_span rows)
{
    if (rows.count == 0)
        return;
    const row_span first = span_run(rows, 0, KEY_BIT(KEY_TIME));
    const chart_layer levels = with_points(layers->out, (chart_layer){0}, first, KEY_ALPHA);
    if (levels.count < 2 || !rows_have_width(rows)) {
        const fmss_row *like = extremes_of(first).widest;
        layers_add(layers, (chart_layer){.mark = CHART_CURVE, .name = name},
                   rows_like(layers->out, rows, like, KEY_BIT(KEY_ALPHA)), KEY_TIME);
        return;
    }
    const size_t cuts = levels.count < MOST_CUTS ? levels.count : MOST_CUTS;
    fmss_row like = *rows.rows[0];
    for (size_t i = 0; i < cuts; i++) {
        like.alpha = levels.points[i * (levels.count - 1) / (cuts - 1)].at;
        layers_add(layers, (chart_layer){.mark = CHART_FAN, .name = name, .alpha = like.alpha},
                   rows_like(layers->out, rows, &like, KEY_BIT(KEY_ALPHA)), KEY_TIME);
    }
}

chart layers_chart(const layer_list *layers, const char *title, chart_axis x, chart_axis y)
{
    return (chart){title, x, y, layers->count, layers->items};
}
