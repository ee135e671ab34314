/* A loop through a measure's own two bounds, on which most extremes of a long sum lie. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_LOOP_H
#define FMSS_ANALYSIS_IMPORTANCE_LOOP_H

#include "analysis/importance/survey.h"

/* Ranks the parts at the peaks, and tries a few stations of a loop through the other two points. */
fmss_status loop_go_round(survey *points, double *peaks, double *from, double *to);

/* Tries ever nearer neighbours of a part's best station. */
fmss_status loop_close_in(survey *points, size_t index, side end);

#endif
