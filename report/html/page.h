/* The page of a report: its parts, in the order that they are written, and what they share. */
#ifndef FMSS_REPORT_HTML_PAGE_H
#define FMSS_REPORT_HTML_PAGE_H

#include "analysis/dossier/dossier.h"
#include "report/html/markup.h"

typedef struct page {
    writer *out;
    const fmss_results *results;
    const dossier *file;
} page;

void put_answer(const page *sheet);
void put_course(const page *sheet);
void put_membership(const page *sheet);
void put_states(const page *sheet);
void put_risk(const page *sheet);
void put_scenarios(const page *sheet);
void put_importance(const page *sheet);
void put_chosen_plan(const page *sheet);
void put_tables(const page *sheet);
void put_sources(const page *sheet);

/* Puts plain text between two pieces of markup. */
void put_between(writer *out, const char *opening, const char *text, const char *closing);

/* How to read the figure above. */
void put_caption(writer *out, const char *text);

/* Says that something is left out of a part, and why. */
void put_excuse(writer *out, const char *what, const char *why);

/* Whether a warning only says that a default method is left out, and casts no doubt on a number. */
bool tells_of_omission(const char *warning);

#endif
