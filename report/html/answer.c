/* The answer in a sentence, what it rests on, and the warnings. */
#include "report/html/words.h"
#include "report/table/parts.h"
#include "report/table/rounding.h"

enum {
    MOST_WARNINGS = 30
};

static const char *const NOUNS[MEASURE_COUNT] = {
    [AVAILABILITY] = "the chance that the system meets its demand (its availability)",
    [UNAVAILABILITY] = "the chance that the system falls short of its demand (its unavailability)",
    [PERFORMANCE] = "the expected performance",
    [DEFICIENCY] = "the expected shortfall",
    [LOLE] = "the expected time with too little supply (the loss-of-load expectation)",
    [EENS] = "the expected energy not supplied",
    [MEAN_AVAILABILITY] = "the share of the time so far in which the system has met its demand",
    [FREQUENCY] = "the frequency of failures",
    [RELIABILITY] = "the chance that the system has not yet failed (its reliability)",
    [MTTF] = "the mean time to the first failure",
};

/* The words that open a sentence on a measure, up to its noun. */
static const char *occasion(const page *sheet, measure quantity)
{
    writer *out = sheet->out;
    const dossier *file = sheet->file;
    const exhibit *course = &file->exhibits[TOPIC_COURSE];
    if (quantity == MTTF)
        return "From the start";
    if (quantity == LOLE || quantity == EENS)
        return PRINTED(out, "Over the %zu periods of the demand table, %s",
                       sheet->results->period_count, time_phrase(sheet, file->time));
    if (course->results == NULL && file->time == FMSS_STEADY)
        return "At any moment";
    const char *when = time_phrase(sheet, file->time);
    if (file->is_worst)
        return PRINTED(out, "At the worst of the times looked at, %s", when);
    return PRINTED(out, "%c%s", when[0] - 'a' + 'A', when + 1);
}

static void put_amount(const page *sheet, const fmss_row *row)
{
    put(sheet->out, is_one_number(row) ? "" : "between ");
    put_between(sheet->out, "<strong>", bounds_phrase(sheet, row, "and"), "</strong>");
}

static void put_sentence(const page *sheet, measure quantity, row_span rows)
{
    writer *out = sheet->out;
    const extremes ends = extremes_of(rows);
    if (ends.widest == NULL)
        return;
    put(out, quantity == sheet->file->lead ? "<p class=\"answer\">" : "<p>");
    put_escaped(out, PRINTED(out, "%s, %s is ", occasion(sheet, quantity), NOUNS[quantity]));
    put_amount(sheet, ends.widest);
    if (ends.widest->alpha > 0 || ends.widest->alpha == FMSS_MEAN)
        put_between(out, ", taking the data as ", level_phrase(out, ends.widest->alpha), "");
    if (!is_one_number(ends.widest) && ends.narrowest != ends.widest) {
        const bool same = ends.narrowest->lower == ends.widest->lower &&
                          ends.narrowest->upper == ends.widest->upper;
        if (!same) {
            put(out, ends.narrowest->alpha == 1
                         ? ", and most plausibly "
                         : PRINTED(out, ", and at %s ", level_phrase(out, ends.narrowest->alpha)));
            put_amount(sheet, ends.narrowest);
        }
    }
    put(out, ".</p>\n");
}

/* How far the answer can be trusted, a sentence for each status that its rows have. */
static void put_assurance(const page *sheet, row_span rows)
{
    writer *out = sheet->out;
    bool seen[FMSS_SAMPLED + 1] = {false};
    double error = 0;
    for (size_t i = 0; i < rows.count; i++) {
        seen[rows.rows[i]->status] = true;
        error = fmax(error, rows.rows[i]->error);
    }
    if (seen[FMSS_SEARCHED])
        put(out, " <strong>Not all is proved:</strong> some bounds were found by search. They do "
                 "occur, but wider ones are not ruled out.");
    if (seen[FMSS_ENCLOSED])
        put(out, " Some bounds are <strong>on the safe side</strong>, and may be wider than they "
                 "need be.");
    if (seen[FMSS_SAMPLED])
        put(out, PRINTED(out,
                         " The numbers are <strong>estimated, not proved</strong>, from %s random "
                         "draws. Their standard error is at most %s, and a sampled 0 or 100%% is "
                         "not a certainty.",
                         number_in_full((double)sheet->file->asked.samples).text,
                         round_error(error).text));
    if (!seen[FMSS_SEARCHED] && !seen[FMSS_ENCLOSED] && !seen[FMSS_SAMPLED])
        put(out, sheet->file->way == EXTENSION
                     ? " The result is <strong>proved</strong>, for this model and its data."
                     : " It is proved to be this method's result.");
}

static void put_warnings(const page *sheet)
{
    writer *out = sheet->out;
    const size_t count = fmss_results_warning_count(sheet->results);
    if (count == 0)
        return;
    put(out, "<div class=\"warnings\">\n<h3>Warnings</h3>\n<ul>\n");
    for (size_t i = 0; i < count && i < MOST_WARNINGS; i++)
        put_between(out, "<li>", fmss_results_warning(sheet->results, i), "</li>\n");
    if (count > MOST_WARNINGS)
        put(out, PRINTED(out, "<li>And %zu more.</li>\n", count - MOST_WARNINGS));
    put(out, "</ul>\n</div>\n");
}

void put_answer(const page *sheet)
{
    writer *out = sheet->out;
    const dossier *file = sheet->file;
    const fmss_query *query = &file->exhibits[TOPIC_ANSWER].query;
    const row_span lead = lead_rows(sheet);
    row_span told = rows_shown(sheet, TOPIC_ANSWER);
    if (lead.count == 0 || told.rows == NULL)
        return;
    const row_span all = rows_shown(sheet, TOPIC_ANSWER);
    told.count = 0;
    for (size_t i = 0; i < query->measure_count; i++) {
        const measure quantity = query->measures[i];
        const char *name = measure_name(quantity);
        row_span rows = rows_of(out, all, name, method_name(file->way));
        if (rows.count == 0)
            rows = rows_of(out, all, name, method_name(EXTENSION));
        if (!is_of_system(quantity))
            continue;
        put_sentence(sheet, quantity, rows);
        for (size_t k = 0; k < rows.count; k++)
            told.rows[told.count++] = rows.rows[k];
    }
    const fmss_row *widest = extremes_of(lead).widest;
    const bool is_crisp = file->way == EXTENSION && is_one_number(widest) && widest->alpha == 0;
    put_between(out, "<p>",
                is_crisp ? "All that the data allow gives this one number, rounded here."
                         : method_meaning(method_name(file->way)),
                "");
    put_assurance(sheet, told);
    put(out, "</p>\n");

    const fmss_results *planned = file->exhibits[TOPIC_PLAN].results;
    if (planned != NULL)
        put(out,
            PRINTED(out,
                    "<p>That is the system as it stands. <a href=\"#plan\">The plan</a> %s.</p>\n",
                    planned->plans.items[0].choice_count == 0
                        ? (fmss_results_met(planned) ? "is met" : "is <strong>not met</strong>")
                    : fmss_results_met(planned)
                        ? "names a design that meets its aims"
                        : "has <strong>no design</strong> that was found to meet its aims"));
    put_warnings(sheet);
}
