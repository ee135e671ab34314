/* The rules that plots need, to go inside a <style>. */
#ifndef FMSS_REPORT_HTML_CHART_STYLE_H
#define FMSS_REPORT_HTML_CHART_STYLE_H

#include "report/writer.h"

void chart_style(writer *out);

#endif
