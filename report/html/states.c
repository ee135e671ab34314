#include "report/html/states.h"

#include "report/html/chart/bars.h"
#include "report/html/chart/plot.h"
#include "report/html/commands.h"
#include "report/html/words.h"

static const char *state_name(writer *out, const fmss_row *row)
{
    return PRINTED(out, "State %s", strchr(row->subject, '/') + 1);
}

static void add_states(layer_list *layers, chart_mark mark, row_span rows)
{
    for (row_span rest = rows; rest.count > 0;) {
        const row_span own = span_take(&rest, KEY_BIT(KEY_SUBJECT));
        layers_add(layers,
                   (chart_layer){.mark = mark, .name = state_name(layers->out, own.rows[0])}, own);
    }
}

static void put_performances(const html_page *html, row_span rows)
{
    const report_contents *report = html->report;
    const chart_point demand[] = {{0, report->demand[0].low, report->demand[0].high},
                                  {1, report->demand[1].low, report->demand[1].high}};
    layer_list layers = {.out = html->out};
    layers.items[layers.count++] = (chart_layer){
        .mark = CHART_X_RULE, .name = "demand", .count = COUNT_OF(demand), .points = demand};
    add_states(&layers, CHART_RANGE, rows);
    layers_draw(&layers, chart_bars, "What each state delivers",
                (chart_axis){"Performance", html->results->performance_unit, CHART_LINEAR},
                level_axis());
    put_caption(html->out,
                "A state is one level of performance that the components can give together. "
                "States to the right of the grey demand meet it, those to the left fall short, "
                "and one that overlaps it may do either.");
}

static void put_chances(const html_page *html, row_span rows)
{
    writer *out = html->out;
    layer_list layers = {.out = out};
    add_states(&layers, CHART_BAR,
               rows_like(out, rows, KEY_TIME, (fmss_row){.time = html->report->time}));
    if (layers.count == 0)
        return;
    layers_draw(&layers, chart_bars, dated(html, "How likely each state is"),
                (chart_axis){"Probability", NULL, CHART_AUTOMATIC}, level_axis());
    put_caption(
        out, "The longer the bar, the likelier the state.%s",
        rows_have_width(rows) ? " A range at its end shows how far the data leave that open." : "");
}

static void put_histories(const html_page *html, row_span rows, row_span performances)
{
    writer *out = html->out;
    put(out, MULTIPLES_BEGIN);
    for (row_span rest = rows; rest.count > 0;) {
        const row_span own = span_take(&rest, KEY_BIT(KEY_SUBJECT));
        const fmss_row *worth =
            extremes_of(rows_like(out, performances, KEY_SUBJECT, *own.rows[0])).narrowest;
        layer_list layers = {.out = out};
        layers_add_fan(&layers, own);
        const char *title = state_name(out, own.rows[0]);
        if (worth != NULL)
            title = PRINTED(out, "%s: %s", title, bounds_phrase(html, worth, "to"));
        layers_draw(&layers, chart_plot, title, time_axis(html),
                    (chart_axis){"Probability", NULL, CHART_AUTOMATIC});
    }
    put(out, MULTIPLES_END);
    put_caption(out,
                "Each state's probability over time, under its most plausible "
                "performance. %sEach plot has a scale of its own.",
                rows_have_width(rows) ? "Darker bands are more plausible. " : "");
}

void put_states(const html_page *html)
{
    const row_span performances = rows_shown(html, TOPIC_PERFORMANCES);
    const row_span chances = rows_shown(html, TOPIC_STATES);
    put_performances(html, performances);
    if (html->report->topics[TOPIC_STATES].results == NULL) {
        put_topic_omission(html, TOPIC_STATES, "The plot of their probabilities is left out");
        return;
    }
    put_chances(html, chances);
    if (keys_varying(chances) & KEY_BIT(KEY_TIME))
        put_histories(html, chances, performances);
}
