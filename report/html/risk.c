/* Bounds on the distribution of the system less the demand. To a fleet, that is its risk against
 * added load. */
#include "report/html/words.h"

static void add_level(const page *html, layer_list *layers, row_span rows, double alpha)
{
    fmss_row like = *rows.rows[0];
    like.alpha = alpha;
    const bool is_belief = alpha == FMSS_MEAN && strcmp(like.method, method_name(HYBRID)) == 0;
    layers_add(layers,
               (chart_layer){.mark = CHART_CURVE,
                             .name = is_belief ? "belief to plausibility (mean over α)"
                                               : level_phrase(html->out, alpha),
                             .series = layers->count},
               rows_like(html->out, rows, &like, KEY_BIT(KEY_ALPHA)), KEY_AT);
}

void put_risk(const page *html)
{
    writer *out = html->out;
    const dossier *report = html->report;
    const axis levels = report->topics[TOPIC_MARGIN].query.levels;
    const row_span all = rows_shown(html, TOPIC_MARGIN);
    if (all.count == 0)
        return;
    const row_span bounds = span_run(all, 0, KEY_BIT(KEY_METHOD));
    const row_span drawn = {all.count - bounds.count, all.rows + bounds.count};
    static const chart_point today = {1, 0, 0};
    layer_list layers = {.out = out};
    for (size_t i = 0; i < levels.count; i++)
        add_level(html, &layers, bounds, levels.values[i]);
    layers_add(&layers,
               (chart_layer){
                   .mark = CHART_CURVE, .name = method_name(PROBABILISTIC), .series = layers.count},
               drawn, KEY_AT);
    layers.items[layers.count++] = (chart_layer){
        .mark = CHART_X_RULE, .name = "demand as it is", .count = 1, .points = &today};

    const char *title = report->is_fleet ? "Risk against load" : "Risk against demand";
    if (report->topics[TOPIC_COURSE].results != NULL)
        title = PRINTED(out, "%s %s", title, time_phrase(html, report->time));
    const chart plot = layers_chart(&layers, title,
                                    (chart_axis){report->is_fleet ? "Added load" : "Added demand",
                                                 html->results->performance_unit, CHART_LINEAR},
                                    (chart_axis){"Chance of falling short", NULL,
                                                 report->is_fleet ? CHART_LOG : CHART_ZERO_TO_ONE});
    chart_plot(out, &plot);
    put_caption(out, PRINTED(out,
                             "The chance that the system falls short if the demand grows, or "
                             "shrinks, by so much. Each pair of curves is a probability box: the "
                             "true curve lies between them, for data of that plausibility.%s "
                             "Straight lines join the points that were computed.",
                             drawn.count > 0
                                 ? " Belief is how far the data show that it falls short, and "
                                   "plausibility how far they allow it to. The “probabilistic” "
                                   "curve treats vague data as random, and so hides that gap."
                                 : ""));
    if (!report->is_fleet && extremes_of(bounds).mean == NULL &&
        report->bound->unknowns.count > report->bound->variable_count)
        put_omission(out, "The box for the mean over α is left out",
                     "it would take long to compute");
}
