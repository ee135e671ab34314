/* The results of fmss_plan, in words. */
#ifndef FMSS_REPORT_TABLE_PLAN_H
#define FMSS_REPORT_TABLE_PLAN_H

#include "report/table/section.h"

void put_plans(writer *out, const fmss_results *results);

#endif
