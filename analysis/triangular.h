/* The improved index of Chen, Wang and Huang: the widest triangle inside `normalized`. */
#ifndef FMSS_ANALYSIS_TRIANGULAR_H
#define FMSS_ANALYSIS_TRIANGULAR_H

#include "analysis/study.h"

fmss_status triangular_need_levels(study *s);
fmss_status triangular_answer(study *s, assignment wanted, answer *out);

#endif
