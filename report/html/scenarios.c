#include "report/html/scenarios.h"

#include "report/html/chart/bars.h"
#include "report/html/chart/plot.h"
#include "report/html/words.h"

enum {
    MOST_SCENARIOS = 24
};

static void put_scenario(const html_page *html, row_span base, row_span own)
{
    layer_list layers = {.out = html->out};
    layers_add(&layers, (chart_layer){.mark = CHART_MEMBERSHIP, .name = "base case"}, base);
    layers_add(&layers, (chart_layer){.mark = CHART_MEMBERSHIP, .name = "scenario", .series = 1},
               own);
    layers_draw(&layers, chart_plot, own.rows[0]->scenario,
                measure_axis(html, own.rows[0]->quantity), level_axis());
}

void put_scenarios(const html_page *html)
{
    writer *out = html->out;
    const row_span all = rows_shown(html, TOPIC_SCENARIOS);
    row_span cases[MOST_SCENARIOS + 1];
    size_t count = 0;
    row_span rest = all;
    layer_list layers = {.out = out};
    for (; rest.count > 0 && count < COUNT_OF(cases); count++) {
        cases[count] = span_take(&rest, KEY_BIT(KEY_SCENARIO));
        const level_extremes ends = extremes_of(cases[count]);
        const fmss_row *marked[] = {ends.widest, ends.narrowest};
        layers_add(&layers,
                   (chart_layer){.mark = CHART_RANGE,
                                 .name = count == 0 ? "base case" : ends.widest->scenario,
                                 .series = count > 0},
                   (row_span){ends.widest == ends.narrowest ? 1 : 2, marked});
    }
    if (count == 0)
        return;
    const chart_axis value = measure_axis(html, all.rows[0]->quantity);
    layers_draw(&layers, chart_bars, PRINTED(out, "%s in each scenario", value.label), value,
                level_axis());
    put_caption(
        out, "Each scenario changes some of the data.%s",
        rows_have_width(all)
            ? " A bar spans what is then possible, and its darkest part is the most plausible."
            : "");
    if (rest.count > 0)
        put_omission(out, "Further scenarios are only in the tables", "there are too many to draw");
    if (cases[0].count < 2 || count < 2 || !rows_have_width(all))
        return;
    put(out, MULTIPLES_BEGIN);
    for (size_t i = 1; i < count; i++)
        put_scenario(html, cases[0], cases[i]);
    put(out, MULTIPLES_END);
    put_caption(out, "Each scenario's membership function over that of the base case. A shift "
                     "sideways is a change in the answer; a wider shape, less certainty.");
}
