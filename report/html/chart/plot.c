#include "report/html/chart/plot.h"

#include "base/count.h"
#include "report/html/chart/figure.h"

enum {
    MOST_RIBS = 20
};

typedef enum direction {
    FORWARDS,
    BACKWARDS
} direction;

static spot spot_of(const chart_figure *frame, const chart_layer *layer, size_t index, side end)
{
    chart_point point = layer->points[index];
    double bound = end == LOWER ? point.lower : point.upper;
    return layer->mark == CHART_MEMBERSHIP ? figure_spot(frame, bound, point.at, 0)
                                           : figure_spot(frame, point.at, bound, layer->alpha);
}

static void trace(pen *tip, const chart_figure *frame, const chart_layer *layer, side end,
                  direction way)
{
    spot last = {0};
    for (size_t i = 0; i < layer->count; i++) {
        spot next = spot_of(frame, layer, way == FORWARDS ? i : layer->count - 1 - i, end);
        if (layer->mark == CHART_STAIRS && i > 0)
            pen_to(tip, (spot){next.x, last.y});
        pen_to(tip, next);
        last = next;
    }
}

/* Opens the figure, its field and its canvas. */
static chart_figure plot_begin(writer *out, const chart *plot, const char *kind, spot depth)
{
    const chart_figure frame = figure_begin(out, plot, kind, depth);
    figure_y_title(&frame);
    put(out, FIELD_BEGIN);
    canvas_begin(out);
    return frame;
}

/* Closes the canvas, and then the field. */
static void label_axes(const chart_figure *frame)
{
    static const char *const depths[] = {"α = 0", "0.5", "1"};
    put(frame->out, "</svg>");
    field_x_labels(frame);
    field_y_labels(frame);
    for (size_t i = 0; frame->depth.x > 0 && i < COUNT_OF(depths); i++)
        field_label(frame, figure_spot(frame, frame->x.high, frame->y.low, (double)i / 2),
                    "dx=\"14\"", depths[i]);
    put(frame->out, FIELD_END);
    figure_x_title(frame);
}

/* ---- In the plane -------------------------------------------------------------------------- */

static void draw_outline(const chart_figure *frame, const chart_layer *layer, const char *look)
{
    pen tip = pen_begin(frame->out, look);
    trace(&tip, frame, layer, LOWER, FORWARDS);
    trace(&tip, frame, layer, UPPER, BACKWARDS);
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
    trace(&tip, frame, layer, LOWER, FORWARDS);
    pen_lift(&tip);
    if (wide)
        trace(&tip, frame, layer, UPPER, BACKWARDS);
    pen_end(&tip);
}

/* The upper edge is left out where it lies on the lower, whose dashes it would fill. */
static void draw_stairs(const chart_figure *frame, const chart_layer *layer)
{
    draw_outline(frame, layer, "tint");
    pen tip = pen_begin(frame->out, "edge");
    trace(&tip, frame, layer, LOWER, FORWARDS);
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
    trace_x_grid(&grid, frame);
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
    const chart_figure frame = plot_begin(out, plot, "chart-plot", (spot){0, 0});
    draw_grid(&frame);
    for (size_t i = 0; i < frame.plot.count; i += fan_size(&frame.plot, i)) {
        const chart_layer *layer = &frame.plot.layers[i];
        if (is_rule(layer))
            draw_rule(&frame, layer);
        else if (!is_row(layer))
            draw_layers(&frame, fan_size(&frame.plot, i), layer);
    }
    label_axes(&frame);
    figure_key(&frame);
    put(out, "</figure>\n");
}

/* ---- In space ------------------------------------------------------------------------------ */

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
    pen_to(&axes, (spot){0, 1 - frame->depth.y});
    pen_to(&axes, (spot){0, 0});
    pen_line(&axes, (spot){1 - frame->depth.x, 0}, (spot){1, frame->depth.y});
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
        trace(&strip, frame, &cuts[i - 1], end, FORWARDS);
        trace(&strip, frame, &cuts[i], end, BACKWARDS);
        pen_end(&strip);
    }
    draw_ribs(frame, count, cuts, end);
    pen front = pen_begin(frame->out, "edge");
    trace(&front, frame, cuts, end, FORWARDS);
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
            trace(&ridge, frame, &cuts[i], LOWER, FORWARDS);
            pen_lift(&ridge);
            trace(&ridge, frame, &cuts[i], UPPER, FORWARDS);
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

/* The view is oblique: the front, at alpha = 0, is an ordinary plot, and alpha runs up and to the
 * right. Such a view stays true when the field is stretched. */
void chart_surface(writer *out, const chart *plot)
{
    const chart_figure frame = plot_begin(out, plot, "chart-surface", (spot){0.24, 0.3});
    size_t first = 0;
    while (first < frame.plot.count && frame.plot.layers[first].mark != CHART_FAN)
        first++;
    size_t count = first < frame.plot.count ? fan_size(&frame.plot, first) : 0;
    draw_walls(&frame);
    if (count > 0)
        draw_fan(&frame, count, frame.plot.layers + first);
    label_axes(&frame);
    if (count > 0)
        put_key(out, frame.plot.layers[first + count - 1].alpha);
    put(out, "</figure>\n");
}
