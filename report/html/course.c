/* The measures over time and over the levels. */
#include "report/html/words.h"

static void put_fan(const page *sheet, row_span rows)
{
    writer *out = sheet->out;
    const chart_axis value = measure_axis(sheet, rows.rows[0]->quantity);
    const row_span steady = rows_at(out, rows, FMSS_STEADY);
    const extremes ends = extremes_of(steady);
    const fmss_row *marked[] = {ends.widest, ends.narrowest};
    stack pile = {.out = out};
    stack_add_fan(&pile, NULL, rows);
    const bool is_fan = pile.count > 1;
    if (steady.count > 0)
        stack_add(&pile, (chart_layer){.mark = CHART_Y_RULE, .name = "long run"},
                  (row_span){is_fan ? 2 : 1, marked}, KEY_ALPHA);
    const chart plot =
        stack_chart(&pile, PRINTED(out, "%s over time", value.label), time_axis(sheet), value);
    chart_plot(out, &plot);
    put_caption(
        out,
        PRINTED(out, "%s%s%s Computed by the method “%s”.",
                is_fan ? "The palest band holds all that the data allow at the lowest plausibility "
                         "α; darker bands are more plausible."
                       : "The value at each time from the start.",
                steady.count > 0 ? " The grey mark is where the system settles in the long run."
                                 : "",
                sheet->file->is_timed ? " With ageing or maintenance, it has no steady state." : "",
                rows.rows[0]->method));
}

void put_course(const page *sheet)
{
    const row_span all = rows_shown(sheet, TOPIC_COURSE);
    for (measure quantity = 0; quantity < MEASURE_COUNT; quantity++) {
        const row_span any = rows_of(sheet->out, all, measure_name(quantity), NULL);
        const row_span best =
            rows_of(sheet->out, any, measure_name(quantity), method_name(sheet->file->way));
        if (any.count > 0)
            put_fan(sheet, best.count > 0 ? best : span_run(any, 0, KEY_BIT(KEY_METHOD)));
    }
}

/* Adds each method but the one that leads. Returns whether one of them is an index. */
static bool add_other_methods(const page *sheet, topic subject, stack *pile)
{
    const dossier *file = sheet->file;
    const row_span rows =
        rows_of(sheet->out, rows_shown(sheet, subject), measure_name(file->lead), NULL);
    bool has_index = false;
    for (method way = 0; way < METHOD_COUNT; way++) {
        const row_span own = rows_of(sheet->out, rows, measure_name(file->lead), method_name(way));
        if (way == file->way || own.count == 0)
            continue;
        has_index |= way < EXTENSION;
        stack_add(pile,
                  (chart_layer){.mark = isnan(own.rows[0]->alpha) ? CHART_X_RULE : CHART_MEMBERSHIP,
                                .name = method_name(way),
                                .series = pile->count + 1},
                  own, KEY_ALPHA);
    }
    return has_index;
}

/* That of Chen, Wang and Huang is of their own index. */
static void put_surface(const page *sheet)
{
    writer *out = sheet->out;
    const char *quantity = measure_name(sheet->file->lead);
    const row_span all = rows_shown(sheet, TOPIC_COURSE);
    row_span rows = rows_of(out, all, quantity, method_name(TRIANGULAR));
    if (rows.count == 0)
        rows = rows_of(out, all, quantity, method_name(sheet->file->way));
    stack pile = {.out = out};
    stack_add_fan(&pile, NULL, rows);
    if (pile.count < 2)
        return;
    const chart_axis value = measure_axis(sheet, quantity);
    const chart plot = stack_chart(&pile, PRINTED(out, "%s over time and α", value.label),
                                   time_axis(sheet), value);
    chart_surface(out, &plot);
    put_caption(out, PRINTED(out,
                             "The same shape at every time, by the method “%s”. The two sheets are "
                             "the lower and the upper bound, which close in as α rises.",
                             rows.rows[0]->method));
}

void put_membership(const page *sheet)
{
    writer *out = sheet->out;
    const dossier *file = sheet->file;
    const row_span lead = lead_rows(sheet);
    const extremes ends = extremes_of(lead);
    if (ends.widest == ends.narrowest || is_one_number(ends.widest)) {
        put_excuse(out, "There is no membership function to draw",
                   lead.count == 0 || is_one_number(ends.widest) ? "the answer is one number"
                                                                 : "only one level was asked for");
        return;
    }
    stack pile = {.out = out};
    bool has_index = add_other_methods(sheet, TOPIC_ANSWER, &pile);
    has_index |= add_other_methods(sheet, TOPIC_INDICES, &pile);
    stack_add(&pile, (chart_layer){.mark = CHART_MEMBERSHIP, .name = method_name(file->way)}, lead,
              KEY_ALPHA);
    const chart_axis value = measure_axis(sheet, measure_name(file->lead));
    const char *title = file->lead == MTTF || file->exhibits[TOPIC_COURSE].results == NULL
                            ? value.label
                            : PRINTED(out, "%s %s", value.label, time_phrase(sheet, file->time));
    const chart plot = stack_chart(&pile, title, value, level_axis());
    chart_plot(out, &plot);
    put_caption(out, PRINTED(out,
                             "Read across at any height. At α = 0 each value in the data may lie "
                             "anywhere in its range; at α = 1 only the most plausible values are "
                             "left. α is not a probability. The narrower this membership function, "
                             "the surer the answer.%s",
                             has_index && file->way == EXTENSION
                                 ? " Rest a decision on “extension”: the others are indices from "
                                   "the literature, which summarize and do not guarantee."
                                 : ""));
    if (file->exhibits[TOPIC_INDICES].excuse != NULL)
        put_excuse(out, "Further methods are left out", file->exhibits[TOPIC_INDICES].excuse);
    put_surface(sheet);
}
