#include "report/html/chart/legend.h"

#include "report/html/chart/figure.h"
#include "report/html/markup.h"

static const char *swatch(const chart_layer *layer, size_t cuts)
{
    if (cuts > 1)
        return "<path class=\"tint\" d=\"M0 0h32v12H0\"/><path class=\"tint\" d=\"M0 3h32v6H0\"/>"
               "<path class=\"edge\" d=\"M0 6h32\"/>";
    if (layer_has_width(layer))
        return "<path class=\"tint\" d=\"M0 0h32v12H0\"/><path class=\"edge\" d=\"M0 6h32\"/>";
    return "<path class=\"edge\" d=\"M0 6h32\"/>";
}

static void put_entry(writer *out, const chart_layer *layer, size_t cuts)
{
    put(out, PRINTED(out, "<li><svg class=\"%s\">%s</svg><span>", layer_look(out, layer),
                     swatch(layer, cuts)));
    if (layer->name != NULL)
        put_html(out, "<bdi>%s</bdi>%s", layer->name, layer->mark == CHART_FAN ? ", " : "");
    if (layer->mark == CHART_FAN)
        put_html(out, "α = %s", number_text(layer->alpha).text);
    if (cuts > 1)
        put_html(out, " (palest) to %s", number_text(layer[cuts - 1].alpha).text);
    put(out, "</span></li>");
}

void put_chart_legend(writer *out, const chart *plot)
{
    put(out, "<ul class=\"key\">");
    for (size_t i = 0; i < plot->count; i += fan_size(plot, i)) {
        const chart_layer *layer = &plot->layers[i];
        size_t cuts = fan_size(plot, i);
        if (!is_row(layer) && (layer->name != NULL || cuts > 1))
            put_entry(out, layer, cuts);
    }
    put(out, "</ul>");
}
