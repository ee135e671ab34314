/* What a reader needs to make the same report. */
#ifndef FMSS_REPORT_HTML_SOURCES_H
#define FMSS_REPORT_HTML_SOURCES_H

#include "report/html/page.h"

void put_sources(const html_page *html);

#endif
