/* Rows laid out for reading. */
#ifndef FMSS_REPORT_TABLE_TABLE_H
#define FMSS_REPORT_TABLE_TABLE_H

#include "analysis/results.h"
#include "report/writer.h"

void write_table(writer *out, const fmss_results *results);

#endif
