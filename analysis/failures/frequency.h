/* The frequency of failures where the performances are crisp. */
#ifndef FMSS_ANALYSIS_FAILURES_FREQUENCY_H
#define FMSS_ANALYSIS_FAILURES_FREQUENCY_H

#include "analysis/failures/bound_job.h"

/* In both, the worker's box has a point for each unknown of the adequacy, and the time is number
 * `when` of the query and of the worker's chain solver. Neither keeps anything in `memory`. */

/* With the rates' unknowns at `point`, which has every unknown. */
fmss_status frequency_at(const bound_job *job, size_t when, const double *point, arena *memory,
                         double *value);

/* The job's bound over the rates. Leaves those that matter in the worker's point. */
fmss_status frequency_bound(const bound_job *job, size_t when, arena *memory, bound_result *out);

#endif
