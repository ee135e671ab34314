/* The scenarios beside the base case. */
#ifndef FMSS_REPORT_HTML_SCENARIOS_H
#define FMSS_REPORT_HTML_SCENARIOS_H

#include "report/html/page.h"

void put_scenarios(const html_page *html);

#endif
