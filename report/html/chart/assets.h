/* What a page with plots holds once. */
#ifndef FMSS_REPORT_HTML_CHART_ASSETS_H
#define FMSS_REPORT_HTML_CHART_ASSETS_H

#include "report/writer.h"

/* The rules, to go inside a <style>. */
void chart_style(writer *out);

/* The code that shows values under the pointer, to go inside a <script> anywhere in the page. */
void chart_script(writer *out);

#endif
