#include "report/html/commands.h"

#include "report/fields.h"
#include "report/rounding.h"

static void put_word(writer *out, const char *word)
{
    static const char safe[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/";
    if (word[strspn(word, safe)] == '\0') {
        put_html(out, " %s", word);
        return;
    }
    put(out, " '");
    while (*word != '\0') {
        const size_t length = strcspn(word, "'");
        put_html(out, "%s", PRINTED(out, "%.*s", (int)length, word));
        word += length;
        if (*word == '\'') {
            put(out, "'\\''");
            word++;
        }
    }
    put(out, "'");
}

/* How many numbers from the first on rise by even decimal steps. */
static size_t even_run(size_t count, const double *values, double step)
{
    size_t run = 1;
    while (run < count && step > 0 && isfinite(step) && tidied(values[0]) == values[0] &&
           values[run] == tidied(values[0] + (double)run * step))
        run++;
    return run;
}

static void put_numbers(writer *out, const char *option, axis numbers, numeral (*spell)(double))
{
    for (size_t i = 0; i < numbers.count; i++) {
        const double *from = &numbers.values[i];
        const bool may_rise = i + 1 < numbers.count && isfinite(from[1]) &&
                              (spell != field_alpha || from[0] != FMSS_MEAN);
        const double step = may_rise ? tidied(from[1] - from[0]) : 0;
        const size_t run = even_run(numbers.count - i, from, step);
        put_html(out, "%s%s", i == 0 ? option : ",", spell(from[0]).text);
        if (run > 3) {
            put_html(out, ":%s:%s", spell(from[run - 1]).text, field_number(step).text);
            i += run - 1;
        }
    }
}

static void put_question(writer *out, const fmss_query *query)
{
    for (size_t i = 0; i < query->measure_count; i++)
        put_html(out, i == 0 ? " --measure %s" : ",%s", measure_name(query->measures[i]));
    for (size_t i = 0; i < query->method_count; i++)
        put_html(out, i == 0 ? " --method %s" : ",%s", method_name(query->methods[i]));
    put_numbers(out, " --time ", query->times, field_time);
    if (query->window > 0)
        put_html(out, " --window %s", field_number(query->window).text);
    put_numbers(out, " --alpha ", query->levels, field_alpha);
    put_numbers(out, " --at ", query->at, field_number);
}

void put_command(const html_page *html, const char *command, const fmss_query *query)
{
    writer *out = html->out;
    const report_contents *report = html->report;
    const fmss_query usual = query_default();
    put_html(out, "<pre class=\"command\">fmss %s", command);
    put_word(out, report->model->file != NULL ? report->model->file : "MODEL");
    if (strcmp(command, "plan") != 0)
        put_question(out, query);
    for (size_t i = 0; i < query->scenarios.count; i++) {
        put(out, " --scenario");
        put_word(out, query->scenarios.items[i]);
    }
    for (size_t i = 0; i < report->settings.count; i++) {
        put(out, " --set");
        put_word(out, report->settings.items[i]);
    }
    const bool may_sample = strcmp(command, "importance") != 0;
    if (may_sample && query->has_samples)
        put(out, PRINTED(out, " --samples %llu", (unsigned long long)query->samples));
    if (may_sample && query->seed != usual.seed)
        put(out, PRINTED(out, " --seed %llu", (unsigned long long)query->seed));
    put(out, query->integrator == FMSS_INTEGRATOR_CVODE ? " --integrator cvode" : "");
    put(out, query->optimizer == FMSS_OPTIMIZER_NLOPT ? " --optimizer nlopt" : "");
    if (query->tolerance != usual.tolerance)
        put_html(out, " --tolerance %s", field_number(query->tolerance).text);
    if (query->effort != usual.effort)
        put_html(out, " --effort %s", field_number(query->effort).text);
    put(out, query->explain ? " --explain" : "");
    put(out, strcmp(command, "report") == 0 ? " --output report.html</pre>\n" : "</pre>\n");
}

void put_topic_omission(const html_page *html, topic subject, const char *what)
{
    const topic_result *item = &html->report->topics[subject];
    if (item->why_omitted != NULL)
        put_omission(html->out, what, item->why_omitted);
    if (item->is_late)
        put_command(html, item->command, &item->query);
}
