/* Components that differ only in their values are one kind, with one picture and a table. */
#ifndef FMSS_REPORT_HTML_DIAGRAM_KINDS_H
#define FMSS_REPORT_HTML_DIAGRAM_KINDS_H

#include "report/html/diagram/shown_model.h"

void put_kinds(writer *out, const shown_model *shown);

#endif
