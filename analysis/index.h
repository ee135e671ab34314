/* The indices that weigh each state's share by its probability: `normalized` of Chen, Wang and
 * Huang, `unit-sum` of Liu and Huang, and `cut-ratio` of Hu, Yue and Tian. */
#ifndef FMSS_ANALYSIS_INDEX_H
#define FMSS_ANALYSIS_INDEX_H

#include "analysis/study.h"

/* At the study's first `level_count` levels. */
fmss_status index_grid(study *s, assignment wanted, size_t level_count, grid *out);
fmss_status index_answer(study *s, assignment wanted, answer *out);

#endif
