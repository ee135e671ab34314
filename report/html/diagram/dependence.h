/* What ties a model's units together, in words. */
#ifndef FMSS_REPORT_HTML_DIAGRAM_DEPENDENCE_H
#define FMSS_REPORT_HTML_DIAGRAM_DEPENDENCE_H

#include "report/html/diagram/shown_model.h"

/* A sentence for each crew, store, common cause, standby and beta; nothing if there is none. */
void put_dependence(writer *out, const fmss_model *model);

#endif
