/* What the pictures leave unsaid: the demand, the named values, and how to read a value. */
#ifndef FMSS_REPORT_HTML_DIAGRAM_VALUES_H
#define FMSS_REPORT_HTML_DIAGRAM_VALUES_H

#include "report/html/diagram/shown_model.h"

/* The demand, and a table of the parameters, variables and definitions. */
void put_demand_and_values(writer *out, const fmss_model *model);

/* What brackets mean, if the model has any. */
void put_notation(writer *out, const fmss_model *model);

#endif
