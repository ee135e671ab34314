/* The view is oblique: the front, at alpha = 0, is an ordinary plot, and alpha runs up and to the
 * right. Such a view stays true when the field is stretched. */
#include "report/html/chart/surface.h"

#include "base/count.h"
#include "report/html/chart/figure.h"

static const spot depth = {0.24, 0.3};
static const char beside[] = "dx=\"14\"";

enum {
    MOST_RIBS = 20
};

static spot spot_of(const chart_figure *frame, const chart_layer *cut, size_t index, side end)
{
    chart_point point = cut->points[index];
    return figure_spot(frame, point.at, point_end(point, end), cut->alpha);
}

static void trace(pen *tip, const chart_figure *frame, const chart_layer *cut, side end,
                  bool backwards)
{
    for (size_t i = 0; i < cut->count; i++)
        pen_to(tip, spot_of(frame, cut, backwards ? cut->count - 1 - i : i, end));
}

/* The floor, the left wall and the back wall. */
static void draw_walls(const chart_figure *frame)
{
    const ruler *x = &frame->x;
    const ruler *y = &frame->y;
    pen grid = pen_begin(frame->out, "grid");
    for (size_t i = 0; i < x->count; i++) {
        double at = x->ticks[i].value;
        pen_to(&grid, figure_spot(frame, at, y->low, 0));
        pen_line(&grid, figure_spot(frame, at, y->low, 1), figure_spot(frame, at, y->high, 1));
    }
    for (size_t i = 0; i < y->count; i++) {
        double at = y->ticks[i].value;
        pen_to(&grid, figure_spot(frame, x->low, at, 0));
        pen_line(&grid, figure_spot(frame, x->low, at, 1), figure_spot(frame, x->high, at, 1));
    }
    pen_to(&grid, figure_spot(frame, x->low, y->high, 0.5));
    pen_line(&grid, figure_spot(frame, x->low, y->low, 0.5),
             figure_spot(frame, x->high, y->low, 0.5));
    pen_end(&grid);
    pen axes = pen_begin(frame->out, "axes");
    pen_to(&axes, (spot){0, 1 - depth.y});
    pen_to(&axes, (spot){0, 0});
    pen_line(&axes, (spot){1 - depth.x, 0}, (spot){1, depth.y});
    pen_end(&axes);
}

/* Lines of one `at` across the cuts. The first and the last `at` have one. */
static void draw_ribs(const chart_figure *frame, size_t count, const chart_layer *cuts, side end)
{
    size_t last = cuts->count - 1;
    size_t stride = last == 0 ? 1 : (last + MOST_RIBS - 1) / MOST_RIBS;
    pen ribs = pen_begin(frame->out, "hair");
    for (size_t at = 0; at < last + stride; at += stride) {
        size_t index = lesser_size(at, last);
        for (size_t i = 0; i < count; i++)
            if (cuts[i].count == cuts->count)
                pen_to(&ribs, spot_of(frame, &cuts[i], index, end));
        pen_lift(&ribs);
    }
    pen_end(&ribs);
}

static void draw_sheet(const chart_figure *frame, size_t count, const chart_layer *cuts, side end)
{
    put(frame->out, end == LOWER ? "<g class=\"sheet s1\">" : "<g class=\"sheet s0\">");
    for (size_t i = 1; i < count; i++) {
        pen strip = pen_begin(frame->out, "tint hair");
        trace(&strip, frame, &cuts[i - 1], end, false);
        trace(&strip, frame, &cuts[i], end, true);
        pen_end(&strip);
    }
    draw_ribs(frame, count, cuts, end);
    pen front = pen_begin(frame->out, "edge");
    trace(&front, frame, cuts, end, false);
    pen_end(&front);
    put(frame->out, "</g>");
}

static void draw_fan(const chart_figure *frame, size_t count, const chart_layer *cuts)
{
    draw_sheet(frame, count, cuts, LOWER);
    draw_sheet(frame, count, cuts, UPPER);
    for (size_t i = 0; i < count; i++) {
        layer_begin(frame, &cuts[i], 1);
        if (i + 1 == count) {
            pen ridge = pen_begin(frame->out, "ridge");
            trace(&ridge, frame, &cuts[i], LOWER, false);
            pen_lift(&ridge);
            trace(&ridge, frame, &cuts[i], UPPER, false);
            pen_end(&ridge);
        }
        layer_end(frame);
    }
}

static void put_key(writer *out, double ridge_alpha)
{
    static const char sheet[] =
        "<path class=\"tint\" d=\"M0 0h32v12H0\"/><path class=\"edge\" d=\"M0 6h32\"/>";
    put(out, PRINTED(out,
                     "<ul class=\"key\"><li><svg class=\"sheet s0\">%s</svg><span>upper bound"
                     "</span></li><li><svg class=\"sheet s1\">%s</svg><span>lower bound</span></li>"
                     "<li><svg><path class=\"ridge\" d=\"M0 6h32\"/></svg><span>α = %s</span></li>"
                     "</ul>",
                     sheet, sheet, number_text(ridge_alpha).text));
}

void chart_surface(writer *out, const chart *plot)
{
    chart_figure frame = figure_fit(out, plot);
    frame.depth = depth;
    size_t first = 0;
    while (first < frame.plot.count && frame.plot.layers[first].mark != CHART_FAN)
        first++;
    size_t count = first < frame.plot.count ? fan_size(&frame.plot, first) : 0;

    figure_begin(&frame, "chart-surface");
    figure_y_title(&frame);
    field_begin(&frame);
    canvas_begin(out);
    draw_walls(&frame);
    if (count > 0)
        draw_fan(&frame, count, frame.plot.layers + first);
    canvas_end(out);
    field_x_labels(&frame);
    field_y_labels(&frame);
    field_label(&frame, figure_spot(&frame, frame.x.high, frame.y.low, 0), beside, "α = 0");
    field_label(&frame, figure_spot(&frame, frame.x.high, frame.y.low, 0.5), beside, "0.5");
    field_label(&frame, figure_spot(&frame, frame.x.high, frame.y.low, 1), beside, "1");
    field_end(&frame);
    figure_x_title(&frame);
    if (count > 0)
        put_key(out, frame.plot.layers[first + count - 1].alpha);
    figure_end(&frame);
}
