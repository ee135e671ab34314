#include "report/html/decisions.h"

#include "report/fields.h"
#include "report/html/chart/bars.h"
#include "report/html/chart/plot.h"
#include "report/html/words.h"
#include "report/verdict.h"

enum {
    MOST_SCENARIOS = 24
};

/* ---- Importance ---------------------------------------------------------------------------- */

typedef struct ranking_plot {
    const char *quantity, *title, *label, *caption;
    bool has_unit; /* That of the measure. */
} ranking_plot;

static const ranking_plot rankings[] = {
    {"birnbaum", "Which component matters most", "Difference between its best and its worst state",
     "How much the answer rises, or falls, if one unit of the component is in its best state and "
     "not in its worst (its Birnbaum importance). They are ranked at the most plausible data, and "
     "the top ones repay care and spares.",
     true},
    {"width_reduction", "Which value is worth measuring better", "Share of the width that would go",
     "How much narrower the bounds would be if this one value were known to be its most plausible. "
     "The top ones repay better data.",
     false},
};

static void put_ranking(const html_page *html, const ranking_plot *kind, row_span rows)
{
    writer *out = html->out;
    layer_list layers = {.out = out};
    for (row_span rest = rows; rest.count > 0;) {
        row_span own = span_take(&rest, KEY_BIT(KEY_SUBJECT));
        own.count = kind->has_unit ? own.count : 1; /* Shares of different widths do not nest. */
        layers_add(&layers, (chart_layer){.mark = CHART_BAR, .name = own.rows[0]->subject}, own);
    }
    if (layers.count == 0) {
        put_omission(out, kind->title, "there is nothing to rank");
        return;
    }
    const char *unit =
        kind->has_unit ? measure_axis(html, measure_name(html->report->lead)).unit : NULL;
    layers_draw(&layers, chart_bars, kind->title, (chart_axis){kind->label, unit, CHART_LINEAR},
                level_axis());
    if (layers.count < MOST_RANKED)
        put_caption(out, "%s", kind->caption);
    else
        put_caption(out, "%s No more than the first %d are shown.", kind->caption, MOST_RANKED);
}

void put_importance(const html_page *html)
{
    for (size_t i = 0; i < COUNT_OF(rankings); i++)
        put_ranking(html, &rankings[i],
                    rows_of(html, TOPIC_IMPORTANCE, rankings[i].quantity, NULL));
}

/* ---- The plan ------------------------------------------------------------------------------ */

static void put_design(writer *out, const plan_design *design, double budget)
{
    if (design->count == 0)
        return;
    put_html(out, "<div class=\"scroll\"><table class=\"rows\">\n<tr><td></td><th>%s</th>",
             design->heading);
    put(out, design->runner_up != NULL ? "<th>runner-up</th></tr>\n" : "</tr>\n");
    for (size_t i = 0; i < design->count; i++) {
        put_html(out, "<tr><th>%s</th>", design_name(design, i));
        put_html(out, "<td>%s</td>", design_figure(&design->chosen[i]).text);
        if (design->runner_up != NULL)
            put_html(out, "<td>%s</td>", design_figure(&design->runner_up[i]).text);
        put(out, "</tr>\n");
    }
    put(out, "</table></div>\n");
    if (!isnan(budget))
        put_html(out, "<p>The budget is %s.</p>\n", field_number(budget).text);
}

/* Whether a requirement is met; or, for the measure to make best, how the runner-up does. */
static const char *aim_remark(const html_page *html, const aim_outcome *wish)
{
    if (wish->wants_proof)
        return " This is NOT MET, for want of proof: more --effort may settle it.";
    if (is_requirement(wish->kind))
        return wish->met ? " This is met." : " This is NOT MET.";
    const row_span other = rows_of(html, TOPIC_PLAN, "runner_up_measure", NULL);
    if (other.count == 0 || wish->is_priced)
        return "";
    fmss_row measured = *other.rows[0];
    measured.quantity = wish->measure; /* The phrase takes its unit from the quantity. */
    return PRINTED(html->out, " The runner-up reaches %s.", bounds_phrase(html, &measured, "to"));
}

static void put_aim(const html_page *html, const aim_outcome *wish, const fmss_row *row)
{
    writer *out = html->out;
    const chart_point limit = {1, wish->limit, wish->limit};
    const chart_point reached = {row->alpha >= 0 ? row->alpha : 1, row->lower, row->upper};
    const chart_layer layers[] = {
        {.mark = CHART_RANGE, .name = "this design", .count = 1, .points = &reached},
        {.mark = CHART_X_RULE, .name = "required", .count = 1, .points = &limit}};
    const chart_axis value = measure_axis(html, wish->measure);
    const bool required = is_requirement(wish->kind);
    const measure_kind *kind = kind_named(wish->measure);
    const char *title = kind->timeless ? value.label
                                       : PRINTED(out, "%s %s", value.label,
                                                 measure_time(html, kind, row->time, wish->window));
    chart_bars(out, &(chart){title, value, level_axis(), required ? 2 : 1, layers});
    const char *safe = safe_phrase(html, row, "to");
    put_caption(out, "Wanted: %s. Reached: %s; %s, %s.%s%s", aim_wish(out, wish),
                bounds_phrase(html, row, "to"), level_phrase(out, row->alpha),
                field_status(row->status),
                safe == NULL ? "" : PRINTED(out, " Safe ends: %s.", safe), aim_remark(html, wish));
}

void put_chosen_plan(const html_page *html)
{
    writer *out = html->out;
    const fmss_results *results = html->report->topics[TOPIC_PLAN].results;
    const plan_outcome *plan = &results->plans.items[0];
    put_html(out, "<p><strong>%s</strong> %s</p>\n", plan_verdict(out, plan),
             plan->choice_count > 0 ? plan_assurance(out, plan) : "");
    const plan_design design = design_of(results, plan);
    put_design(out, &design, plan->budget);
    for (size_t i = 0; i < plan->aim_count; i++)
        put_aim(html, &plan->aims[i], &results->rows.items[plan->aims[i].row]);
}

/* ---- Scenarios ----------------------------------------------------------------------------- */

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
