/* Rows as CSV, quoted as in RFC 4180, one row a line. */
#ifndef FMSS_REPORT_CSV_H
#define FMSS_REPORT_CSV_H

#include "analysis/results.h"
#include "report/writer.h"

void write_csv(writer *out, const fmss_results *results);

#endif
