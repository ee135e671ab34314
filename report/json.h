/* Rows as JSON, streamed one row a line. Jansson escapes the strings; its numbers would follow the
 * locale and spell 0.1 with 17 digits. */
#ifndef FMSS_REPORT_JSON_H
#define FMSS_REPORT_JSON_H

#include "analysis/results.h"
#include "report/writer.h"

void write_json(writer *out, const fmss_results *results);

#endif
