/* The system's states: what each delivers, and how likely it is. */
#include "report/html/words.h"

static const char *state_name(writer *out, const fmss_row *row)
{
    return PRINTED(out, "State %s", strchr(row->subject, '/') + 1);
}

static void add_states(stack *pile, chart_mark mark, row_span rows)
{
    for (size_t first = 0; first < rows.count;) {
        const row_span own = span_run(rows, first, KEY_BIT(KEY_SUBJECT));
        first += own.count;
        stack_add(pile, (chart_layer){.mark = mark, .name = state_name(pile->out, own.rows[0])},
                  own, KEY_ALPHA);
    }
}

static void put_performances(const page *sheet, row_span rows)
{
    const dossier *file = sheet->file;
    const chart_point demand[] = {{0, file->demand[0].low, file->demand[0].high},
                                  {1, file->demand[1].low, file->demand[1].high}};
    stack pile = {.out = sheet->out};
    pile.layers[pile.count++] = (chart_layer){
        .mark = CHART_X_RULE, .name = "demand", .count = COUNT_OF(demand), .points = demand};
    add_states(&pile, CHART_RANGE, rows);
    const chart plot = stack_chart(
        &pile, "What each state delivers",
        (chart_axis){"Performance", sheet->results->performance_unit, CHART_LINEAR}, level_axis());
    chart_bars(sheet->out, &plot);
    put_caption(sheet->out,
                "A state is one level of performance that the components can give together. "
                "States to the right of the grey demand meet it, those to the left fall short, "
                "and one that overlaps it may do either.");
}

static void put_chances(const page *sheet, row_span rows)
{
    writer *out = sheet->out;
    stack pile = {.out = out};
    add_states(&pile, CHART_BAR, rows_at(out, rows, sheet->file->time));
    if (pile.count == 0)
        return;
    const char *title = "How likely each state is";
    if (sheet->file->exhibits[TOPIC_COURSE].results != NULL)
        title = PRINTED(out, "%s %s", title, time_phrase(sheet, sheet->file->time));
    const chart plot =
        stack_chart(&pile, title, (chart_axis){"Probability", NULL, CHART_AUTOMATIC}, level_axis());
    chart_bars(out, &plot);
    put_caption(out, "The longer the bar, the more of its time the system spends in that state. "
                     "A range at its end shows how far the data leave that open.");
}

static void put_histories(const page *sheet, row_span rows, row_span performances)
{
    writer *out = sheet->out;
    chart_multiples_begin(out);
    for (size_t first = 0; first < rows.count;) {
        const row_span own = span_run(rows, first, KEY_BIT(KEY_SUBJECT));
        const fmss_row *worth =
            extremes_of(rows_like(out, performances, own.rows[0], KEY_BIT(KEY_SUBJECT))).narrowest;
        first += own.count;
        stack pile = {.out = out};
        stack_add_fan(&pile, NULL, own);
        const char *title = state_name(out, own.rows[0]);
        if (worth != NULL)
            title = PRINTED(out, "%s: %s", title, bounds_phrase(sheet, worth, "to"));
        const chart plot = stack_chart(&pile, title, time_axis(sheet),
                                       (chart_axis){"Probability", NULL, CHART_AUTOMATIC});
        chart_plot(out, &plot);
    }
    chart_multiples_end(out);
    put_caption(out, "Each state's probability over time, under its most plausible performance. "
                     "Darker bands are more plausible. Each plot has a scale of its own.");
}

void put_states(const page *sheet)
{
    const row_span performances = rows_shown(sheet, TOPIC_PERFORMANCES);
    const row_span chances = rows_shown(sheet, TOPIC_STATES);
    put_performances(sheet, performances);
    if (sheet->file->exhibits[TOPIC_STATES].results == NULL) {
        put_excuse(sheet->out, "The plot of their probabilities is left out",
                   sheet->file->exhibits[TOPIC_STATES].excuse);
        return;
    }
    put_chances(sheet, chances);
    if (keys_varying(chances) & KEY_BIT(KEY_TIME))
        put_histories(sheet, chances, performances);
}
