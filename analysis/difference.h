/* What a scenario adds to a measure of its base case. The study's system has that as its `base`. */
#ifndef FMSS_ANALYSIS_DIFFERENCE_H
#define FMSS_ANALYSIS_DIFFERENCE_H

#include "analysis/study.h"

/* The difference by `extension`, bounded as a whole. */
fmss_status difference_answer(study *s, assignment wanted, answer *out);

#endif
