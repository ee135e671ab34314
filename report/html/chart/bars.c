#include "report/html/chart/bars.h"

#include "report/html/chart/figure.h"
#include "report/html/markup.h"
#include "report/rounding.h"
#include "report/text.h"

static void draw_bar(const chart_figure *frame, const char *look, interval span, double height)
{
    draw_box(frame->out, look, (spot){ruler_place(&frame->x, span.low), (1 - height) / 2},
             (spot){ruler_place(&frame->x, span.high), (1 + height) / 2});
}

static void draw_row(const chart_figure *frame, const chart_layer *row)
{
    layer_begin(frame, row, row->count);
    if (row->mark == CHART_BAR) {
        /* The bar reaches as far as the innermost cut is sure to. */
        chart_point core = row->points[row->count - 1];
        double reach = interval_clamp((interval){core.lower, core.upper}, 0);
        draw_bar(frame, "stem", (interval){0, reach}, layer_has_width(row) ? 0.24 : 0.56);
    }
    for (size_t i = 0; i < row->count; i++)
        draw_bar(frame, i + 1 < row->count ? "tint hair" : "tint edge",
                 (interval){row->points[i].lower, row->points[i].upper}, 0.56);
    layer_end(frame);
}

static const char *short_text(writer *out, double value, int digits)
{
    if (isinf(value))
        return value > 0 ? "∞" : "-∞";
    const numeral rest = round_complement(value, 0);
    if (rest.text[0] != '\0')
        return rest.text[0] == '<' ? "1" : one_less(out, rest);
    /* Whole numbers read better in full than with an exponent. */
    if (fabs(value) >= 100 && fabs(value) < 1e7)
        digits = (int)greater(digits, log10(fabs(value) + 0.5) + 1);
    return PRINTED(out, "%s", value_text(value, digits).text);
}

/* With the digits that tell the bounds apart. */
static const char *bounds_text(writer *out, chart_point cut)
{
    for (int digits = 3; digits < 10; digits++) {
        const char *lower = short_text(out, cut.lower, digits);
        const char *upper = short_text(out, cut.upper, digits);
        if (strcmp(lower, upper) != 0)
            return PRINTED(out, "%s to %s", lower, upper);
    }
    return short_text(out, cut.lower, 4);
}

static void put_row(const chart_figure *frame, const chart_layer *row)
{
    writer *out = frame->out;
    put_html(out, "<div class=\"chart-row\"><span><bdi>%s</bdi></span><span>%s</span>" FIELD_BEGIN,
             row->name != NULL ? row->name : "", bounds_text(out, row->points[0]));
    canvas_begin(out);
    pen grid = pen_begin(out, "grid");
    trace_x_grid(&grid, frame);
    pen_end(&grid);
    draw_row(frame, row);
    for (size_t i = 0; i < frame->plot.count; i++)
        if (frame->plot.layers[i].mark == CHART_X_RULE)
            draw_rule(frame, &frame->plot.layers[i]);
    put(out, "</svg>" FIELD_END "</div>");
}

void chart_bars(writer *out, const chart *plot)
{
    const chart_figure frame = figure_begin(out, plot, "chart-bars", (spot){0, 0});
    put(out, "<div class=\"chart-rows\">");
    for (size_t i = 0; i < frame.plot.count; i++)
        if (is_row(&frame.plot.layers[i]))
            put_row(&frame, &frame.plot.layers[i]);
    put(out, "<div class=\"chart-row chart-foot\">" FIELD_BEGIN);
    field_x_labels(&frame);
    put(out, FIELD_END);
    figure_x_title(&frame);
    put(out, "</div></div>");
    figure_key(&frame);
    put(out, "</figure>\n");
}
