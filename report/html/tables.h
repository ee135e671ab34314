/* The rows behind the plots, with all their digits. */
#ifndef FMSS_REPORT_HTML_TABLES_H
#define FMSS_REPORT_HTML_TABLES_H

#include "report/html/page.h"

void put_tables(const html_page *html);

#endif
