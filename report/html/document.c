#include "report/html/document.h"

#include "report/html/answer.h"
#include "report/html/appendices.h"
#include "report/html/chart/assets.h"
#include "report/html/commands.h"
#include "report/html/course.h"
#include "report/html/decisions.h"
#include "report/html/diagram/diagram.h"
#include "report/html/risk.h"
#include "report/html/states.h"

static const char HEAD[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
    "style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:; base-uri 'none'; "
    "form-action 'none'\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<link rel=\"icon\" href=\"data:,\">\n";

static const char STYLE[] =
    "html{background:#fff;color:#1b1f24;font:16px/1.5 system-ui,sans-serif;"
    "-webkit-text-size-adjust:100%}\n"
    "body{max-width:52rem;margin:0 auto;padding:1.5rem 1rem 3rem;overflow-wrap:break-word}\n"
    "h1{font-size:1.9rem;line-height:1.2;margin:0 0 1rem}\n"
    "h2{font-size:1.35rem;line-height:1.25;margin:2.5rem 0 .75rem;padding-top:1rem;"
    "border-top:1px solid #d0d5db}\n"
    "h3{font-size:1.05rem;margin:1.5rem 0 .5rem}\n"
    "h2,h3,summary{break-after:avoid}\n"
    "a{color:#0b5c9c}\n"
    "nav{display:flex;flex-wrap:wrap;gap:.25rem 1.25rem;margin-top:1.5rem;font-size:.9rem}\n"
    ".answer{font-size:1.25rem;line-height:1.4;background:#eef4fa;border-left:4px solid #0b5c9c;"
    "padding:.9rem 1rem;margin:0 0 .75rem}\n"
    "#answer span{white-space:nowrap}\n"
    ".warnings{background:#fdf6e3;border-left:4px solid #a86a00;padding:.1rem 1rem;"
    "font-size:.9rem}\n"
    ".warnings h3{margin-top:.75rem}\n"
    ".warnings ul{padding-left:1.1rem}\n"
    ".caption,.omitted{color:#4a525c;font-size:.9rem}\n"
    ".caption{margin:.25rem 0 1.5rem;break-before:avoid}\n"
    ".scroll{overflow-x:auto;margin:.75rem 0}\n"
    "table.rows{border-collapse:collapse;font-size:.9rem;font-variant-numeric:tabular-nums}\n"
    ".rows th,.rows td{text-align:left;padding:.2rem 1rem .2rem 0;vertical-align:top;"
    "border-bottom:1px solid #e3e6ea}\n"
    "details{margin:.4rem 0}\n"
    "summary{cursor:pointer;font-weight:600}\n"
    "details .rows{font-size:.8rem;white-space:nowrap}\n"
    "pre{background:#f5f6f8;padding:.75rem;font-size:.8rem;white-space:pre-wrap;"
    "overflow-wrap:anywhere}\n"
    "@page{margin:16mm}\n"
    "@media print{html{font-size:10.5pt}body{max-width:none;padding:0}nav{display:none}"
    ".scroll{overflow:visible}tr{break-inside:avoid}#tables{break-before:page}"
    ".narrow{columns:2 17rem}"
    "details .rows{font-size:6pt;line-height:1.2;white-space:normal;overflow-wrap:anywhere}"
    "details .rows th,details .rows td{padding:0 .5em 0 0;border:0}"
    "details .narrow .rows{font-size:5pt}}\n";

/* What is folded away on a screen is there on paper. */
static const char SCRIPT[] =
    "addEventListener('beforeprint',()=>{"
    "const shut=[...document.querySelectorAll('details:not([open])')];"
    "shut.forEach(d=>d.open=true);"
    "addEventListener('afterprint',()=>shut.forEach(d=>d.open=false),{once:true})});\n";

static void put_system(const html_page *html)
{
    put_diagrams(html->out, html->report->model, html->report->bound);
}

typedef struct page_section {
    const char *id, *heading;
    topic needs;
    void (*put)(const html_page *html);
} page_section;

static const page_section sections[] = {
    {"system", "The system", TOPIC_ANSWER, put_system},
    {"time", "Over time", TOPIC_COURSE, put_course},
    {"membership", "How sure the answer is", TOPIC_ANSWER, put_membership},
    {"states", "The system's states", TOPIC_PERFORMANCES, put_states},
    {"margin", "The risk of falling short", TOPIC_MARGIN, put_risk},
    {"scenarios", "Scenarios", TOPIC_SCENARIOS, put_scenarios},
    {"importance", "What matters most", TOPIC_IMPORTANCE, put_importance},
    {"plan", "The plan", TOPIC_PLAN, put_chosen_plan},
    {"sources", "The model, and how to repeat this", TOPIC_ANSWER, put_sources},
    {"tables", "The numbers behind the plots", TOPIC_ANSWER, put_tables},
};

static bool is_shown(const html_page *html, const page_section *section)
{
    if (section->put == put_membership)
        return why_no_membership(html) == NULL;
    return html->report->topics[section->needs].results != NULL;
}

static void put_contents(const html_page *html)
{
    put(html->out, "<nav>");
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        if (is_shown(html, &sections[i]))
            put_html(html->out, "<a href=\"#%s\">%s</a>\n", sections[i].id, sections[i].heading);
    put(html->out, "</nav>\n");
}

/* They stand together before the appendices, where they do not break up the argument. */
static void put_omissions(const html_page *html)
{
    writer *out = html->out;
    const char *opening = "<section id=\"omitted\">\n<h2>Left out</h2>\n";
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        if (is_shown(html, &sections[i]))
            continue;
        put(out, opening);
        if (sections[i].put == put_membership)
            put_omission(out, sections[i].heading, why_no_membership(html));
        else
            put_topic_omission(html, sections[i].needs, sections[i].heading);
        opening = "";
    }
    for (size_t i = 0; i < fmss_results_warning_count(html->results); i++) {
        if (html->results->notes.codes.items[i] != MESSAGE_METHOD_LEFT_OUT)
            continue;
        put(out, opening);
        put_html(out, "<p class=\"omitted\">The method %s.</p>\n",
                 fmss_results_warning(html->results, i));
        opening = "";
    }
    put(out, opening[0] == '\0' ? "</section>\n" : "");
}

void write_html(writer *out, const fmss_results *results)
{
    const html_page html = {out, results, results->report};
    const char *title = results->name != NULL ? results->name : "Availability report";
    put(out, HEAD);
    put_html(out, "<title>%s</title>\n<style>\n", title);
    put(out, STYLE);
    chart_style(out);
    put_diagram_style(out);
    put_html(out, "</style>\n</head>\n<body>\n<h1>%s</h1>\n<section id=\"answer\">\n", title);
    put_answer(&html);
    put(out, "</section>\n");
    put_contents(&html);
    for (size_t i = 0; i < COUNT_OF(sections) && out->status == FMSS_OK; i++) {
        if (sections[i].put == put_sources)
            put_omissions(&html);
        if (!is_shown(&html, &sections[i]))
            continue;
        put_html(out, "<section id=\"%s\">\n<h2>%s</h2>\n", sections[i].id, sections[i].heading);
        sections[i].put(&html);
        put(out, "</section>\n");
        arena_reset(&out->memory);
    }
    put(out, "<script>\n");
    chart_script(out);
    put(out, "</script>\n<script>\n");
    put(out, SCRIPT);
    put(out, "</script>\n</body>\n</html>\n");
}
