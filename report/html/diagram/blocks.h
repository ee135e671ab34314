/* The system as a reliability block diagram. */
#ifndef FMSS_REPORT_HTML_DIAGRAM_BLOCKS_H
#define FMSS_REPORT_HTML_DIAGRAM_BLOCKS_H

#include "report/html/diagram/shown_model.h"

/* The figure, with its caption. */
void put_system(writer *out, const shown_model *shown);

#endif
