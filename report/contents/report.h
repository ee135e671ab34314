/* fmss_report. */
#ifndef FMSS_REPORT_CONTENTS_REPORT_H
#define FMSS_REPORT_CONTENTS_REPORT_H

#include "fmss/fmss.h"

/* The same, with this many seconds for each question that the user did not ask. */
fmss_status report_within(const fmss_model *model, const fmss_query *query, double time_limit,
                          fmss_results **results, fmss_error *error);

#endif
