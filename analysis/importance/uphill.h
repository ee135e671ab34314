/* Moves off the loop, toward better points for each part. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_UPHILL_H
#define FMSS_ANALYSIS_IMPORTANCE_UPHILL_H

#include "analysis/importance/survey.h"

/* Tries corners by lot, for what neither the loop nor a gradient leads to. */
fmss_status uphill_scout(survey *points);

/* Each of these improves one end of one part: toward the corner that its gradient points to, at the
 * ends of each unknown that no gradient speaks for, and then also between those ends. */
fmss_status uphill_leap(survey *points, size_t index, side end);
fmss_status uphill_flip(survey *points, size_t index, side end);
fmss_status uphill_step_inward(survey *points, size_t index, side end);

#endif
