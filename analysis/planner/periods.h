/* Ranges of intervals, where a long-run average is asked for. */
#ifndef FMSS_ANALYSIS_PLANNER_PERIODS_H
#define FMSS_ANALYSIS_PLANNER_PERIODS_H

#include "analysis/planner/design.h"
#include "base/warnings.h"

/* Next to no value of a range comes round together with another interval. So each such range
 * becomes a list of values that do, with a warning. */
fmss_status list_periodic_values(design_problem *planning, warnings *notes, arena *memory,
                                 fmss_error *error);

#endif
