/* The code that shows values under the pointer, to go inside a <script> anywhere in the page. */
#ifndef FMSS_REPORT_HTML_CHART_SCRIPT_H
#define FMSS_REPORT_HTML_CHART_SCRIPT_H

#include "report/writer.h"

void chart_script(writer *out);

#endif
