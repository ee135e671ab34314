/* The measures over time and over the levels. */
#ifndef FMSS_REPORT_HTML_COURSE_H
#define FMSS_REPORT_HTML_COURSE_H

#include "report/html/page.h"

void put_course(const html_page *html);
void put_membership(const html_page *html);

/* NULL if there is a membership function to draw. */
const char *why_no_membership(const html_page *html);

#endif
