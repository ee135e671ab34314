#include "report/html/course.h"

#include "report/html/chart/plot.h"
#include "report/html/commands.h"
#include "report/html/words.h"

/* On a log scale if the answer's own bounds are tiny and decades apart. */
static chart_axis value_axis(const html_page *html, const char *quantity)
{
    chart_axis value = measure_axis(html, quantity);
    const fmss_row *widest = extremes_of(lead_rows(html)).widest;
    if (widest != NULL && strcmp(widest->quantity, quantity) == 0 && widest->lower > 0 &&
        widest->lower < 1e-3 && 100 * widest->lower <= widest->upper)
        value.scale = CHART_LOG;
    return value;
}

static const char *mean_remark(const html_page *html, const char *quantity)
{
    const double window = html->report->asked.window;
    if (!kind_named(quantity)->over_time)
        return "";
    return window == 0 ? " Each value is the mean from the start to that time."
                       : PRINTED(html->out, " Each value is the mean %s up to that time.",
                                 window_words(html, window));
}

static void put_fan(const html_page *html, row_span rows)
{
    writer *out = html->out;
    const chart_axis value = value_axis(html, rows.rows[0]->quantity);
    const row_span steady = rows_like(out, rows, KEY_TIME, (fmss_row){.time = FMSS_STEADY});
    const level_extremes ends = extremes_of(steady);
    const fmss_row *marked[] = {ends.widest, ends.narrowest};
    layer_list layers = {.out = out};
    layers_add_fan(&layers, rows);
    const bool is_fan = layers.count > 1;
    if (steady.count > 0)
        layers_add(&layers, (chart_layer){.mark = CHART_Y_RULE, .name = "long run"},
                   (row_span){is_fan ? 2 : 1, marked});
    layers_draw(&layers, chart_plot, PRINTED(out, "%s over time", value.label), time_axis(html),
                value);
    put_caption(
        out, "%s%s%s%s%s Computed by the method “%s”.",
        is_fan ? "The palest band holds all that the data allow at the lowest plausibility "
                 "α; darker bands are more plausible."
               : "The value at each time.",
        mean_remark(html, rows.rows[0]->quantity),
        rows.rows[rows.count - 1]->status == FMSS_SAMPLED ? " These are estimates, and not proved."
        : rows_have_gaps(rows)
            ? " Some of these bounds are searched, and the tables have their safe ends."
            : "",
        steady.count == 0        ? ""
        : html->report->is_timed ? " The grey mark is the long-run average."
                                 : " The grey mark is where the system settles in the long run.",
        html->report->is_timed ? " With ageing or maintenance, it has no steady state." : "",
        rows.rows[0]->method);
}

void put_course(const html_page *html)
{
    for (measure_id quantity = 0; quantity < MEASURE_COUNT; quantity++) {
        const row_span rows = rows_to_tell(html, TOPIC_COURSE, quantity);
        if (rows.count > 0)
            put_fan(html, rows);
    }
}

/* Adds each method but the one that leads. Returns whether one of them is an index. */
static bool add_other_methods(const html_page *html, topic subject, layer_list *layers)
{
    const report_contents *report = html->report;
    bool has_index = false;
    for (size_t i = 0; i < METHOD_COUNT; i++) {
        const method way = method_shown(i);
        const row_span own = rows_of(html, subject, measure_name(report->lead), method_name(way));
        if (way == report->way || own.count == 0)
            continue;
        has_index |= way < EXTENSION;
        layers_add(
            layers,
            (chart_layer){.mark = isnan(own.rows[0]->alpha) ? CHART_X_RULE : CHART_MEMBERSHIP,
                          .name = method_name(way),
                          .series = layers->count},
            own);
    }
    return has_index;
}

/* That of Chen, Wang and Huang is of their own index. */
static void put_surface(const html_page *html)
{
    writer *out = html->out;
    const char *quantity = measure_name(html->report->lead);
    row_span rows = rows_of(html, TOPIC_COURSE, quantity, method_name(TRIANGULAR));
    if (rows.count == 0)
        rows = rows_of(html, TOPIC_COURSE, quantity, method_name(html->report->way));
    layer_list layers = {.out = out};
    layers_add_fan(&layers, rows);
    if (layers.count < 2)
        return;
    const chart_axis value = value_axis(html, quantity);
    layers_draw(&layers, chart_surface, PRINTED(out, "%s over time and α", value.label),
                time_axis(html), value);
    put_caption(out,
                "The membership function at each time, by the method “%s”. The two sheets are "
                "the lower and the upper bound, which close in as α rises.",
                rows.rows[0]->method);
}

const char *why_no_membership(const html_page *html)
{
    const level_extremes ends = extremes_of(lead_rows(html));
    if (ends.widest == NULL || is_one_number(ends.widest))
        return "the answer is one number, with no membership function";
    return ends.widest == ends.narrowest ? "only one level was asked for" : NULL;
}

void put_membership(const html_page *html)
{
    writer *out = html->out;
    const report_contents *report = html->report;
    layer_list layers = {.out = out};
    /* Its thick line lies lowest, so that a method that agrees with it still shows. */
    layers_add(&layers, (chart_layer){.mark = CHART_MEMBERSHIP, .name = method_name(report->way)},
               lead_rows(html));
    bool has_index = add_other_methods(html, TOPIC_ANSWER, &layers);
    has_index |= add_other_methods(html, TOPIC_INDICES, &layers);
    const chart_axis value = value_axis(html, measure_name(report->lead));
    const measure_kind *kind = kind_of(report->lead);
    const char *title = kind->timeless || !report->changes
                            ? value.label
                            : PRINTED(out, "%s %s", value.label,
                                      measure_time(html, kind, report->time, report->asked.window));
    layers_draw(&layers, chart_plot, title, value, level_axis());
    put_caption(out,
                "Read across at any height. At α = 0 each value in the data may lie "
                "anywhere in its range; at α = 1 only the most plausible values are "
                "left. α is not a probability. The narrower this membership function, "
                "the surer the answer.%s",
                has_index && report->way == EXTENSION
                    ? " Rest a decision on “extension”: the others are indices from "
                      "the literature, which summarize and do not guarantee."
                    : "");
    put_topic_omission(html, TOPIC_INDICES, "Further methods are left out");
    put_surface(html);
}
