/* The values that attain the bounds, for the rows that have them. */
#ifndef FMSS_REPORT_TABLE_WITNESSES_H
#define FMSS_REPORT_TABLE_WITNESSES_H

#include "report/table/section.h"

void put_witnesses(writer *out, const section *part);

#endif
