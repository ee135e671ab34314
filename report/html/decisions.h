/* What to act on: the scenarios beside the base case, the rankings, and the plan. */
#ifndef FMSS_REPORT_HTML_DECISIONS_H
#define FMSS_REPORT_HTML_DECISIONS_H

#include "report/html/page.h"

void put_scenarios(const html_page *html);
void put_importance(const html_page *html);
void put_chosen_plan(const html_page *html);

#endif
