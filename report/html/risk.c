#include "report/html/risk.h"

#include "report/html/chart/plot.h"
#include "report/html/commands.h"
#include "report/html/words.h"

/* A linear axis shows no risk below this. */
static const double SMALL_RISK = 0.01;

static void add_box(layer_list *layers, chart_mark mark, row_span rows, double alpha)
{
    if (rows.count == 0)
        return;
    const bool is_belief =
        alpha == FMSS_MEAN && strcmp(rows.rows[0]->method, method_name(HYBRID)) == 0;
    const char *name =
        is_belief ? "belief to plausibility (mean over α)" : level_phrase(layers->out, alpha);
    if (!rows_have_width(rows))
        name = "risk";
    layers_add(layers, (chart_layer){.mark = mark, .name = name, .series = layers->count},
               rows_like(layers->out, rows, KEY_ALPHA, (fmss_row){.alpha = alpha}));
}

/* Whether the risk at the present demand is above 0, and too small for a linear axis. */
static bool is_small(const chart_layer *box)
{
    size_t i = 0;
    while (i + 1 < box->count && box->points[i].at < 0)
        i++;
    return box->count > 0 && box->points[i].upper > 0 && box->points[i].upper < SMALL_RISK;
}

static void put_risk_caption(const html_page *html, bool has_boxes, bool has_belief)
{
    const bool is_stepped = html->report->is_stepped;
    put_caption(
        html->out,
        "The chance that the system falls short if the demand grows, or shrinks, by so much. "
        "%s%s%s%s",
        has_boxes ? "Each pair of curves is a probability box: the true curve lies between them, "
                    "for data of that plausibility. "
                  : "",
        has_belief ? "Belief is how far the data show that it falls short, and plausibility how "
                     "far they allow it to. The “probabilistic” curve treats vague data as random, "
                     "and so hides that gap. "
                   : "",
        is_stepped ? "Between the points that were computed, the steps are drawn outward, so that "
                     "they enclose the true ones."
                   : "Straight lines join the points that were computed.",
        is_stepped && html->report->topics[TOPIC_MEAN_MARGIN].results != NULL
            ? " The mean's points are joined by straight lines."
            : "");
}

void put_risk(const html_page *html)
{
    writer *out = html->out;
    const report_contents *report = html->report;
    row_span drawn = rows_shown(html, TOPIC_MARGIN);
    if (drawn.count == 0)
        return;
    const row_span bounds = span_take(&drawn, KEY_BIT(KEY_METHOD));
    const chart_mark mark = report->is_stepped ? CHART_STAIRS : CHART_CURVE;
    const bool has_boxes = rows_have_width(bounds);
    static const chart_point today = {1, 0, 0};
    layer_list layers = {.out = out};
    add_box(&layers, mark, bounds, 0);
    if (has_boxes) {
        add_box(&layers, CHART_CURVE,
                drawn.count > 0 ? bounds : rows_shown(html, TOPIC_MEAN_MARGIN), FMSS_MEAN);
        add_box(&layers, mark, bounds, 1);
    }
    layers_add(&layers,
               (chart_layer){
                   .mark = CHART_CURVE, .name = method_name(PROBABILISTIC), .series = layers.count},
               drawn);
    const bool is_log = report->is_fleet || is_small(&layers.items[0]);
    /* Its series has other dashes than any box. */
    layers.items[layers.count++] = (chart_layer){
        .mark = CHART_X_RULE, .name = "demand as it is", .series = 3, .count = 1, .points = &today};

    const char *title = dated(html, report->is_fleet ? "Risk against load" : "Risk against demand");
    layers_draw(
        &layers, chart_plot, title,
        (chart_axis){report->is_fleet ? "Added load" : "Added demand",
                     html->results->performance_unit, CHART_LINEAR},
        (chart_axis){"Chance of falling short", NULL, is_log ? CHART_LOG : CHART_ZERO_TO_ONE});
    put_risk_caption(html, has_boxes, has_boxes && drawn.count > 0);
    put_topic_omission(html, TOPIC_MEAN_MARGIN, "The box for the mean over α is left out");
}
