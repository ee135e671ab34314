/* The page of a report: its parts, in the order that they are written, and what they share. */
#ifndef FMSS_REPORT_HTML_PAGE_H
#define FMSS_REPORT_HTML_PAGE_H

#include "report/contents/contents.h"
#include "report/html/markup.h"

typedef struct page {
    writer *out;
    const fmss_results *results;
    const report_contents *report;
} page;

void put_answer(const page *html);
void put_course(const page *html);
void put_membership(const page *html);
void put_states(const page *html);
void put_risk(const page *html);
void put_scenarios(const page *html);
void put_importance(const page *html);
void put_chosen_plan(const page *html);
void put_tables(const page *html);
void put_sources(const page *html);

/* Puts plain text between two pieces of markup. */
void put_between(writer *out, const char *opening, const char *text, const char *closing);

/* How to read the figure above. */
void put_caption(writer *out, const char *text);

/* Says that something is left out of a part, and why. */
void put_omission(writer *out, const char *what, const char *why);

/* The same for a topic, if it has a reason; with its command, if it only took too long. */
void put_topic_omission(const page *html, topic subject, const char *what);

/* NULL if there is a membership function to draw. */
const char *why_no_membership(const page *html);

#endif
