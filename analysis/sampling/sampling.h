/* The methods of Li and Zio: `hybrid` and `probabilistic`. */
#ifndef FMSS_ANALYSIS_SAMPLING_SAMPLING_H
#define FMSS_ANALYSIS_SAMPLING_SAMPLING_H

#include "analysis/study.h"

fmss_status sampling_need_levels(study *s, method way);
fmss_status sampled_answer(study *s, assignment wanted, answer *out);

#endif
