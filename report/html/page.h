/* What each part of a report's page is written from. */
#ifndef FMSS_REPORT_HTML_PAGE_H
#define FMSS_REPORT_HTML_PAGE_H

#include "report/contents/contents.h"
#include "report/html/markup.h"

typedef struct html_page {
    writer *out;
    const fmss_results *results;
    const report_contents *report;
} html_page;

#endif
