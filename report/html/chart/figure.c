#include "report/html/chart/figure.h"

#include "report/html/markup.h"

static const char *const mark_names[] = {
    [CHART_CURVE] = "curve",           [CHART_FAN] = "fan",      [CHART_STAIRS] = "stairs",
    [CHART_MEMBERSHIP] = "membership", [CHART_RANGE] = "range",  [CHART_BAR] = "bar",
    [CHART_X_RULE] = "x-rule",         [CHART_Y_RULE] = "y-rule"};

static chart_layer without_gaps(writer *out, chart_layer layer)
{
    chart_point *kept = writer_allocate(out, layer.count, sizeof *kept);
    size_t count = 0;
    for (size_t i = 0; kept != NULL && i < layer.count; i++) {
        chart_point point = layer.points[i];
        if (!isnan(point.at) && !isnan(point.lower) && !isnan(point.upper))
            kept[count++] = point;
    }
    layer.count = count;
    layer.points = kept;
    return layer;
}

static chart drawable(writer *out, chart plot)
{
    chart_layer *kept = writer_allocate(out, plot.count, sizeof *kept);
    size_t count = 0;
    for (size_t i = 0; kept != NULL && i < plot.count; i++) {
        kept[count] = without_gaps(out, plot.layers[i]);
        count += kept[count].count > 0;
    }
    plot.count = count;
    plot.layers = kept;
    return plot;
}

static bool has_bounds_on_x(const chart_layer *layer)
{
    return !is_curve(layer->mark) && layer->mark != CHART_Y_RULE;
}

/* Adds what the layer has on one axis to `values`, and returns their new count. */
static size_t gather(const chart_layer *layer, bool on_x, double *values, size_t count)
{
    for (size_t i = 0; i < layer->count; i++) {
        if (has_bounds_on_x(layer) == on_x) {
            values[count++] = layer->points[i].lower;
            values[count++] = layer->points[i].upper;
        } else if (!is_rule(layer) && !is_row(layer)) {
            values[count++] = layer->points[i].at;
        }
    }
    if (on_x && layer->mark == CHART_BAR)
        values[count++] = 0;
    return count;
}

static ruler fit_axis(writer *out, const chart *plot, bool on_x)
{
    size_t room = 0;
    size_t count = 0;
    bool has_curve = false;
    bool needs_margin = false;
    for (size_t i = 0; i < plot->count; i++) {
        const chart_layer *layer = &plot->layers[i];
        room += 2 * layer->count + 1;
        has_curve |= is_curve(layer->mark);
        needs_margin |= !is_curve(layer->mark) && !is_rule(layer);
    }
    double *values = writer_allocate(out, room, sizeof *values);
    for (size_t i = 0; values != NULL && i < plot->count; i++)
        count = gather(&plot->layers[i], on_x, values, count);
    return ruler_fit(on_x ? plot->x.scale : plot->y.scale, on_x && has_curve && !needs_margin,
                     count, values);
}

spot figure_spot(const chart_figure *frame, double x, double y, double alpha)
{
    return (spot){ruler_place(&frame->x, x) * (1 - frame->depth.x) + alpha * frame->depth.x,
                  ruler_place(&frame->y, y) * (1 - frame->depth.y) + alpha * frame->depth.y};
}

numeral value_text(double value, int digits)
{
    if (isinf(value))
        return value > 0 ? (numeral){"Infinity"} : (numeral){"-Infinity"};
    if (value > 0.99 && value < 1)
        digits += (int)-log10(1 - value) - 1;
    return number_with_digits(value, digits < 16 ? digits : 16);
}

static void put_ends(writer *out, const char *name, const ruler *axis)
{
    put_html(out, " data-%s=\"%s %s%s\"", name, number_with_digits(axis->low, 15).text,
             number_with_digits(axis->high, 15).text, axis->logarithmic ? " log" : "");
}

chart_figure figure_begin(writer *out, const chart *plot, const char *kind, spot depth)
{
    chart_figure frame = {.out = out, .plot = drawable(out, *plot), .depth = depth};
    frame.x = fit_axis(out, &frame.plot, true);
    frame.y = fit_axis(out, &frame.plot, false);
    put_html(out, "<figure class=\"chart %s\" style=\"--x:%zuch;--y:%zuch\"", kind,
             ruler_label_width(&frame.x), ruler_label_width(&frame.y));
    put_ends(out, "x", &frame.x);
    put_ends(out, "y", &frame.y);
    put_html(out, " data-depth=\"%s %s\">", number_text(depth.x).text, number_text(depth.y).text);
    if (plot->title != NULL)
        put_html(out, "<figcaption>%s</figcaption>", plot->title);
    return frame;
}

static bool has_unit(const chart_axis *axis)
{
    return axis->unit != NULL && axis->unit[0] != '\0';
}

static void put_title(writer *out, const char *look, const chart_axis *axis, const ruler *scale)
{
    put_html(out, "<div class=\"%s\"><bdi>%s", look, axis->label != NULL ? axis->label : "");
    if (has_unit(axis))
        put_html(out, " (%s)", axis->unit);
    put(out, scale->logarithmic ? "</bdi>, log scale</div>" : "</bdi></div>");
}

void figure_x_title(const chart_figure *frame)
{
    put_title(frame->out, "x-title", &frame->plot.x, &frame->x);
}

void figure_y_title(const chart_figure *frame)
{
    const chart *plot = &frame->plot;
    bool is_bare = !has_unit(&plot->y) && !frame->y.logarithmic && plot->y.label != NULL;
    if (is_bare && plot->title != NULL && strcmp(plot->title, plot->y.label) == 0)
        return;
    put_title(frame->out, "y-title", &frame->plot.y, &frame->y);
}

void field_label(const chart_figure *frame, spot where, const char *attributes, const char *text)
{
    writer *out = frame->out;
    put(out, PRINTED(out, "<text %s x=\"%s%%\" y=\"%s%%\">%s</text>", attributes,
                     number_text(round(where.x * 1e4) / 100).text,
                     number_text(round((1 - where.y) * 1e4) / 100).text, text));
}

/* As the field narrows every second label goes, and then every second of the rest. */
void field_x_labels(const chart_figure *frame)
{
    const ruler *axis = &frame->x;
    double pixels = 8 * (double)ruler_label_width(axis) + 8;
    double gap = figure_spot(frame, axis->ticks[1].value, 0, 0).x -
                 figure_spot(frame, axis->ticks[0].value, 0, 0).x;
    for (size_t i = 0; i < axis->count; i++) {
        size_t stride = i & (~i + 1);
        double width = i == 0 ? 0 : ceil(pixels / (gap * (double)stride) / WIDTH_STEP);
        if (width <= WIDTH_CLASSES)
            field_label(frame, figure_spot(frame, axis->ticks[i].value, frame->y.low, 0),
                        PRINTED(frame->out, "class=\"x w%d\" dy=\"16\"", (int)width),
                        axis->ticks[i].label.text);
    }
}

void field_y_labels(const chart_figure *frame)
{
    for (size_t i = 0; i < frame->y.count; i++)
        field_label(frame, figure_spot(frame, frame->x.low, frame->y.ticks[i].value, 0),
                    "class=\"y\" dx=\"-6\"", frame->y.ticks[i].label.text);
}

void trace_x_grid(pen *tip, const chart_figure *frame)
{
    for (size_t i = 0; i < frame->x.count; i++) {
        double x = ruler_place(&frame->x, frame->x.ticks[i].value);
        pen_line(tip, (spot){x, 0}, (spot){x, 1});
    }
}

/* The classes that give a layer its mark, colour and dashes. */
static const char *layer_look(writer *out, const chart_layer *layer)
{
    /* A rule skips the first look, which has no dashes. */
    size_t look =
        is_rule(layer) ? 1 + layer->series % (SERIES_LOOKS - 1) : layer->series % SERIES_LOOKS;
    return PRINTED(out, "m-%s s%zu", mark_names[layer->mark], look);
}

void layer_begin(const chart_figure *frame, const chart_layer *layer, size_t nested)
{
    writer *out = frame->out;
    put_html(out, "<g class=\"%s\" data-mark=\"%s\"", layer_look(out, layer),
             mark_names[layer->mark]);
    if (nested > 1) {
        /* However many they are, together they come to the same shade. */
        double clear = is_rule(layer) ? 0.75 : 0.3;
        put_html(out, " style=\"--tint:%s\"",
                 number_with_digits(1 - pow(clear, 1 / (double)nested), 2).text);
    }
    if (layer->name != NULL)
        put_html(out, " data-name=\"%s\"", layer->name);
    if (layer->mark == CHART_FAN)
        put_html(out, " data-alpha=\"%s\"", value_text(layer->alpha, 10).text);
    put(out, " data-values=\"");
    for (size_t i = 0; i < layer->count; i++) {
        const chart_point point = layer->points[i];
        put_html(out, i > 0 ? ",%s %s %s" : "%s %s %s", value_text(point.at, 10).text,
                 value_text(point.lower, 10).text, value_text(point.upper, 10).text);
    }
    put(out, "\">");
}

void layer_end(const chart_figure *frame)
{
    put(frame->out, "</g>");
}

/* The end of the line at `value` that is `across` the field. */
static spot rule_spot(const chart_figure *frame, const chart_layer *layer, double value,
                      double across)
{
    return layer->mark == CHART_X_RULE ? (spot){ruler_place(&frame->x, value), across}
                                       : (spot){across, ruler_place(&frame->y, value)};
}

void draw_rule(const chart_figure *frame, const chart_layer *layer)
{
    layer_begin(frame, layer, layer->count);
    for (size_t i = 0; i < layer->count; i++) {
        chart_point cut = layer->points[i];
        if (cut.lower != cut.upper)
            draw_box(frame->out, "tint", rule_spot(frame, layer, cut.lower, 0),
                     rule_spot(frame, layer, cut.upper, 1));
    }
    chart_point core = layer->points[layer->count - 1];
    pen tip = pen_begin(frame->out, "edge");
    pen_line(&tip, rule_spot(frame, layer, core.lower, 0), rule_spot(frame, layer, core.lower, 1));
    if (core.upper != core.lower)
        pen_line(&tip, rule_spot(frame, layer, core.upper, 0),
                 rule_spot(frame, layer, core.upper, 1));
    pen_end(&tip);
    layer_end(frame);
}

bool layer_has_width(const chart_layer *layer)
{
    for (size_t i = 0; i < layer->count; i++)
        if (layer->points[i].lower != layer->points[i].upper)
            return true;
    return false;
}

size_t fan_size(const chart *plot, size_t first)
{
    const chart_layer *cuts = plot->layers + first;
    size_t count = 1;
    while (cuts->mark == CHART_FAN && first + count < plot->count &&
           cuts[count].mark == CHART_FAN && cuts[count].series == cuts->series &&
           cuts[count].alpha > cuts[count - 1].alpha)
        count++;
    return count;
}

static void put_entry(writer *out, const chart_layer *layer, size_t cuts)
{
    put_html(out, "<li><svg class=\"%s\">", layer_look(out, layer));
    if (cuts > 1 || layer_has_width(layer))
        put(out, "<path class=\"tint\" d=\"M0 0h32v12H0\"/>");
    if (cuts > 1)
        put(out, "<path class=\"tint\" d=\"M0 3h32v6H0\"/>");
    put(out, "<path class=\"edge\" d=\"M0 6h32\"/></svg><span>");
    if (layer->name != NULL)
        put_html(out, "<bdi>%s</bdi>%s", layer->name, layer->mark == CHART_FAN ? ", " : "");
    if (layer->mark == CHART_FAN)
        put_html(out, "α = %s", number_text(layer->alpha).text);
    if (cuts > 1)
        put_html(out, " (palest) to %s", number_text(layer[cuts - 1].alpha).text);
    put(out, "</span></li>");
}

void figure_key(const chart_figure *frame)
{
    const chart *plot = &frame->plot;
    put(frame->out, "<ul class=\"key\">");
    for (size_t i = 0; i < plot->count; i += fan_size(plot, i)) {
        const chart_layer *layer = &plot->layers[i];
        size_t cuts = fan_size(plot, i);
        if (!is_row(layer) && (layer->name != NULL || cuts > 1))
            put_entry(frame->out, layer, cuts);
    }
    put(frame->out, "</ul>");
}
