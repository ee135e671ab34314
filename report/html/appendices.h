/* What a reader needs to check a report. */
#ifndef FMSS_REPORT_HTML_APPENDICES_H
#define FMSS_REPORT_HTML_APPENDICES_H

#include "report/html/page.h"

/* The command and the model's files that make the same report. */
void put_sources(const html_page *html);

/* The rows behind the plots, with all their digits. */
void put_tables(const html_page *html);

#endif
