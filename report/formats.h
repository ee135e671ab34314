/* The formats that fmss_results_write chooses from. A failure is left in the writer. */
#ifndef FMSS_REPORT_FORMATS_H
#define FMSS_REPORT_FORMATS_H

#include "analysis/results.h"
#include "report/writer.h"

void write_table(writer *out, const fmss_results *results);
void write_csv(writer *out, const fmss_results *results);
void write_json(writer *out, const fmss_results *results);
void write_html(writer *out, const fmss_results *results);

#endif
