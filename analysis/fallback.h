/* Turns to simulation where no exact route serves. */
#ifndef FMSS_ANALYSIS_FALLBACK_H
#define FMSS_ANALYSIS_FALLBACK_H

#include "analysis/results.h"

/* Runs an analysis. If that needs simulation and the query names no method, it takes back the rows
 * and the warnings, says so, and runs it again with `simulation` as the default method. With
 * `by_measure`, that is only for the query's measures that need it. */
fmss_status with_fallback(const analysis_job *job, analysis run, bool by_measure);

#endif
