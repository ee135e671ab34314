/* The page of a report: its parts, in the order that they are written. */
#ifndef FMSS_REPORT_HTML_DOCUMENT_H
#define FMSS_REPORT_HTML_DOCUMENT_H

#include "analysis/results.h"
#include "report/writer.h"

/* The results must be those of fmss_report. */
void write_html(writer *out, const fmss_results *results);

#endif
