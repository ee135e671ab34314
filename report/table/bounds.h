/* A measure's heading, and its bounds with the methods side by side. */
#ifndef FMSS_REPORT_TABLE_BOUNDS_H
#define FMSS_REPORT_TABLE_BOUNDS_H

#include "report/table/section.h"

void put_bounds(writer *out, const section *part);

/* The values that attain them, for the rows that have such. */
void put_witnesses(writer *out, const section *part);

#endif
