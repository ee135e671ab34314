#include "report/html/answer.h"

#include "analysis/subsystems.h"
#include "report/html/words.h"
#include "report/rounding.h"

enum {
    MOST_WARNINGS = 30
};

/* The words that open a sentence on a measure, up to its noun. */
static const char *occasion(const html_page *html, measure_id quantity)
{
    writer *out = html->out;
    const report_contents *report = html->report;
    if (kind_of(quantity)->timeless)
        return "From the start";
    if (is_of_span(kind_of(quantity)))
        return PRINTED(out, "Over the %zu periods of the demand table, %s",
                       html->results->period_count, time_phrase(html, report->time));
    if (!report->changes && report->time == FMSS_STEADY)
        return "At any moment";
    const char *when = measure_time(html, kind_of(quantity), report->time, report->asked.window);
    if (report->is_worst)
        return PRINTED(out, "At the worst of the times looked at, %s", when);
    return when[0] == '\0' ? when : PRINTED(out, "%c%s", when[0] - 'a' + 'A', when + 1);
}

static void put_safe_ends(const html_page *html, const fmss_row *row)
{
    const char *safe = safe_phrase(html, row, "and");
    if (safe != NULL)
        put_html(html->out, " (as far as a search found; it is proved to lie between %s)", safe);
}

/* A number such as 1e-14 gets a span, since a line could else end at its minus sign. */
static void put_amount(const html_page *html, const fmss_row *row)
{
    writer *out = html->out;
    put(out, is_one_number(row) ? "<strong>" : "between <strong>");
    for (const char *rest = bounds_phrase(html, row, "and"); *rest != '\0';) {
        const size_t length = strcspn(rest, " ");
        const char *word = PRINTED(out, "%.*s", (int)length, rest);
        const bool may_break = word[strspn(word, "0123456789.e-%)")] == '\0' && length > 1 &&
                               strchr(word, '-') != NULL;
        put_html(out, may_break ? "<span>%s</span>" : "%s", word);
        rest += length;
        if (*rest == ' ')
            put_bytes(out, rest++, 1);
    }
    put(out, "</strong>");
    put_safe_ends(html, row);
}

static void put_sentence(const html_page *html, measure_id quantity, row_span rows)
{
    writer *out = html->out;
    const level_extremes ends = extremes_of(rows);
    if (ends.widest == NULL)
        return;
    put(out, quantity == html->report->lead ? "<p class=\"answer\">" : "<p>");
    put_html(out, "%s, %s is ", occasion(html, quantity), kind_of(quantity)->phrase);
    put_amount(html, ends.widest);
    if (ends.widest->alpha > 0 || ends.widest->alpha == FMSS_MEAN)
        put_html(out, ", taking the data as %s", level_phrase(out, ends.widest->alpha));
    if (!is_one_number(ends.widest) && (ends.narrowest->lower != ends.widest->lower ||
                                        ends.narrowest->upper != ends.widest->upper)) {
        if (ends.narrowest->alpha == 1)
            put(out, ", and most plausibly ");
        else
            put_html(out, ", and at %s ", level_phrase(out, ends.narrowest->alpha));
        put_amount(html, ends.narrowest);
    }
    put(out, ".");
    if (ends.mean != NULL && ends.mean != ends.widest && !is_one_number(ends.mean)) {
        put(out, " Averaged over all levels of plausibility, it is ");
        put_amount(html, ends.mean);
        put(out, ".");
    }
    if (strcmp(ends.widest->method, method_name(html->report->way)) != 0)
        put_html(out, " That is by the method “%s”.", ends.widest->method);
    put(out, "</p>\n");
}

/* How far the rows that were told can be trusted. */
typedef struct trust {
    bool seen[FMSS_SAMPLED + 1];
    bool has_gaps;
    double error; /* The greatest. */
} trust;

static void weigh(row_span rows, trust *told)
{
    told->has_gaps |= rows_have_gaps(rows);
    for (size_t i = 0; i < rows.count; i++) {
        told->seen[rows.rows[i]->status] = true;
        told->error = fmax(told->error, rows.rows[i]->error);
    }
}

/* Whether the chance of some subsystem is an index of it, and no bound on it. */
static bool rests_on_index(const compiled_system *bound, method way)
{
    for (size_t i = 0; i < bound->subsystems.count; i++) {
        const subsystem *inner = &bound->subsystems.items[i];
        if (bound->parts.items[inner->component].used &&
            (subsystem_method(inner, way) == TRIANGULAR ||
             rests_on_index(inner->system, EXTENSION)))
            return true;
    }
    return false;
}

static const char *method_meaning(method way)
{
    if (way == EXTENSION)
        return "The bounds are the worst and the best that the data allow, because some of them "
               "are known only as ranges. They are not a confidence interval.";
    if (way == HYBRID)
        return "What is random, such as the weather, is drawn many times. In each draw the bounds "
               "take the worst and the best that the roughly known data allow.";
    if (way == PROBABILISTIC)
        return "The roughly known data are drawn at random too. That gives one number, which "
               "hides how roughly they are known.";
    if (way == SIMULATION)
        return "Many histories of the system are run, event by event. The bounds have the roughly "
               "known data at the worst and the best values that were found.";
    if (way == UNCERTAIN)
        return "This is an expected value under the experts' degrees of belief. It is one number, "
               "and no bound on the true value.";
    return "This is an index: a summary that gives part credit to states that may or may not meet "
           "the demand. It is no guarantee, and the true value can lie outside it.";
}

static void put_assurance(const html_page *html, const trust *told)
{
    writer *out = html->out;
    const bool *seen = told->seen;
    if (seen[FMSS_SEARCHED])
        put(out, " <strong>Not all is proved:</strong> some bounds were found by search. They do "
                 "occur, but wider ones are not ruled out.");
    if (told->has_gaps)
        put(out, " The tables have the safe ends, which the true bounds cannot pass, and more "
                 "<code>--effort</code> may bring those closer.");
    if (seen[FMSS_ENCLOSED])
        put(out, " Some bounds are <strong>on the safe side</strong>, and may be wider than they "
                 "need be.");
    if (seen[FMSS_SAMPLED])
        put_html(out,
                 " The numbers are <strong>estimated, not proved</strong>, from %s random %s. "
                 "Their standard error is at most %s, and a sampled 0 or 100%% is not a certainty.",
                 html->report->way == SIMULATION && !html->report->asked.has_samples
                     ? "many"
                     : number_in_full((double)html->report->asked.samples).text,
                 html->report->way == SIMULATION ? "histories" : "draws",
                 round_error(told->error).text);
    if (!seen[FMSS_SEARCHED] && !seen[FMSS_ENCLOSED] && !seen[FMSS_SAMPLED])
        put(out, html->report->way == EXTENSION
                     ? " The result is <strong>proved</strong>, for this model and its data."
                     : " It is proved to be this method's result.");
}

static void put_warnings(const html_page *html)
{
    writer *out = html->out;
    size_t count = 0;
    for (size_t i = 0; i < fmss_results_warning_count(html->results); i++) {
        if (html->results->notes.codes.items[i] == MESSAGE_METHOD_LEFT_OUT)
            continue;
        put(out, count == 0 ? "<div class=\"warnings\">\n<h3>Warnings</h3>\n<ul>\n" : "");
        if (count++ < MOST_WARNINGS)
            put_html(out, "<li>%s</li>\n", fmss_results_warning(html->results, i));
    }
    if (count > MOST_WARNINGS)
        put_html(out, "<li>And %zu more.</li>\n", count - MOST_WARNINGS);
    put(out, count > 0 ? "</ul>\n</div>\n" : "");
}

static void put_plan_in_brief(const html_page *html)
{
    const fmss_results *planned = html->report->topics[TOPIC_PLAN].results;
    if (planned == NULL)
        return;
    const plan_outcome *plan = &planned->plans.items[0];
    put(html->out, "<p>That is the system as it stands. <a href=\"#plan\">The plan</a> ");
    if (plan->choice_count == 0)
        put(html->out, plan->met ? "is met" : "is <strong>not met</strong>");
    else
        put(html->out, plan->met ? "names a design that meets its aims"
                                 : "found <strong>no design</strong> that meets its aims");
    put(html->out, ".</p>\n");
}

void put_answer(const html_page *html)
{
    writer *out = html->out;
    const report_contents *report = html->report;
    const fmss_query *query = &report->topics[TOPIC_ANSWER].query;
    const fmss_row *widest = extremes_of(lead_rows(html)).widest;
    if (widest == NULL)
        return;
    trust told = {0};
    for (size_t i = 0; i < query->measure_count; i++)
        if (is_of_system(query->measures[i])) {
            const row_span rows = rows_to_tell(html, TOPIC_ANSWER, query->measures[i]);
            put_sentence(html, query->measures[i], rows);
            weigh(rows, &told);
        }
    const bool is_crisp = report->way == EXTENSION && is_one_number(widest) && widest->alpha == 0 &&
                          widest->status != FMSS_SEARCHED;
    put_html(out, "<p>%s",
             is_crisp ? "All that the data allow gives this one number, rounded here."
                      : method_meaning(report->way));
    put_assurance(html, &told);
    if (!is_crisp && rests_on_index(report->bound, report->way))
        put(out, " But a subsystem enters by its “triangular” index, which is <strong>no "
                 "guarantee</strong>: its true availability can lie outside that.");
    put(out, "</p>\n");
    put_plan_in_brief(html);
    put_warnings(html);
}
