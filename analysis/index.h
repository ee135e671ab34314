/* The indices that weigh each state's share by its probability. */
#ifndef FMSS_ANALYSIS_INDEX_H
#define FMSS_ANALYSIS_INDEX_H

#include "analysis/study.h"

/* `normalized` of Chen, Wang and Huang, `unit-sum` of Liu and Huang, and `cut-ratio` of Hu, Yue and
 * Tian. */
fmss_status index_answer(study *s, assignment wanted, answer *out);

/* The improved index of Chen, Wang and Huang: the widest triangle inside `normalized`. The study
 * has the levels of tenths(). */
fmss_status triangular_answer(study *s, assignment wanted, answer *out);

#endif
