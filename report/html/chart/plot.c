#include "report/html/chart/plot.h"

#include "report/html/chart/figure.h"
#include "report/html/chart/legend.h"

static spot spot_of(const chart_figure *frame, const chart_layer *layer, size_t index, side end)
{
    chart_point point = layer->points[index];
    return layer->mark == CHART_MEMBERSHIP ? figure_spot(frame, point_end(point, end), point.at, 0)
                                           : figure_spot(frame, point.at, point_end(point, end), 0);
}

/* The lower bound is traced forwards and the upper one backwards, so that they make an outline. */
static void trace(pen *tip, const chart_figure *frame, const chart_layer *layer, side end)
{
    spot last = {0};
    for (size_t i = 0; i < layer->count; i++) {
        spot next = spot_of(frame, layer, end == LOWER ? i : layer->count - 1 - i, end);
        if (layer->mark == CHART_STAIRS && i > 0)
            pen_to(tip, (spot){next.x, last.y});
        pen_to(tip, next);
        last = next;
    }
}

static void draw_outline(const chart_figure *frame, const chart_layer *layer, const char *look)
{
    pen tip = pen_begin(frame->out, look);
    trace(&tip, frame, layer, LOWER);
    trace(&tip, frame, layer, UPPER);
    pen_end(&tip);
}

static void draw_bounds(const chart_figure *frame, const chart_layer *layer)
{
    bool wide = layer_has_width(layer);
    if (wide && layer->mark == CHART_MEMBERSHIP) {
        draw_outline(frame, layer, "tint edge");
        return;
    }
    if (wide)
        draw_outline(frame, layer, "tint");
    pen tip = pen_begin(frame->out, "edge");
    trace(&tip, frame, layer, LOWER);
    pen_lift(&tip);
    if (wide)
        trace(&tip, frame, layer, UPPER);
    pen_end(&tip);
}

/* The upper edge is left out where it lies on the lower, whose dashes it would fill. */
static void draw_stairs(const chart_figure *frame, const chart_layer *layer)
{
    draw_outline(frame, layer, "tint");
    pen tip = pen_begin(frame->out, "edge");
    trace(&tip, frame, layer, LOWER);
    pen_lift(&tip);
    for (size_t i = layer->count - 1; i > 0; i--) {
        const spot from = spot_of(frame, layer, i, UPPER);
        const spot to = spot_of(frame, layer, i - 1, UPPER);
        if (fabs(from.y - spot_of(frame, layer, i - 1, LOWER).y) < 1e-3) {
            pen_lift(&tip);
            continue;
        }
        pen_to(&tip, from);
        pen_to(&tip, (spot){to.x, from.y});
        pen_to(&tip, to);
    }
    pen_end(&tip);
}

/* A lone point has a dot at each bound, joined by a whisker. */
static void draw_point(const chart_figure *frame, const chart_layer *layer)
{
    const spot lower = spot_of(frame, layer, 0, LOWER);
    const spot upper = spot_of(frame, layer, 0, UPPER);
    pen whisker = pen_begin(frame->out, "edge");
    pen_line(&whisker, lower, upper);
    pen_end(&whisker);
    pen dots = pen_begin(frame->out, "dots");
    pen_line(&dots, lower, lower);
    pen_line(&dots, upper, upper);
    pen_end(&dots);
}

/* One layer, or the cuts of a fan. */
static void draw_layers(const chart_figure *frame, size_t count, const chart_layer *layers)
{
    for (size_t i = 0; i < count; i++) {
        const chart_layer *layer = &layers[i];
        layer_begin(frame, layer, count);
        if (layer->count == 1)
            draw_point(frame, layer);
        else if (layer->mark == CHART_STAIRS)
            draw_stairs(frame, layer);
        else if (i + 1 < count)
            draw_outline(frame, layer, "tint hair");
        else
            draw_bounds(frame, layer);
        layer_end(frame);
    }
}

static void draw_grid(const chart_figure *frame)
{
    pen grid = pen_begin(frame->out, "grid");
    for (size_t i = 0; i < frame->x.count; i++) {
        double x = ruler_place(&frame->x, frame->x.ticks[i].value);
        pen_line(&grid, (spot){x, 0}, (spot){x, 1});
    }
    for (size_t i = 0; i < frame->y.count; i++) {
        double y = ruler_place(&frame->y, frame->y.ticks[i].value);
        pen_line(&grid, (spot){0, y}, (spot){1, y});
    }
    pen_end(&grid);
    pen axes = pen_begin(frame->out, "axes");
    pen_to(&axes, (spot){0, 1});
    pen_line(&axes, (spot){0, 0}, (spot){1, 0});
    pen_end(&axes);
}

void chart_plot(writer *out, const chart *plot)
{
    chart_figure frame = figure_fit(out, plot);
    figure_begin(&frame, "chart-plot");
    figure_y_title(&frame);
    field_begin(&frame);
    canvas_begin(out);
    draw_grid(&frame);
    for (size_t i = 0; i < frame.plot.count; i += fan_size(&frame.plot, i)) {
        const chart_layer *layer = &frame.plot.layers[i];
        if (is_rule(layer))
            draw_rule(&frame, layer);
        else if (!is_row(layer))
            draw_layers(&frame, fan_size(&frame.plot, i), layer);
    }
    canvas_end(out);
    field_x_labels(&frame);
    field_y_labels(&frame);
    field_end(&frame);
    figure_x_title(&frame);
    put_chart_legend(out, &frame.plot);
    figure_end(&frame);
}
