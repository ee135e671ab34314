/* The system's states: what each delivers, and how likely it is. */
#ifndef FMSS_REPORT_HTML_STATES_H
#define FMSS_REPORT_HTML_STATES_H

#include "report/html/page.h"

void put_states(const html_page *html);

#endif
