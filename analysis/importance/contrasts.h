/* The lists that are contrasts: `birnbaum`, `improvement`, and the three ratios of a loss. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_CONTRASTS_H
#define FMSS_ANALYSIS_IMPORTANCE_CONTRASTS_H

#include "analysis/importance/importance_study.h"
#include "measure/compound/contrast.h"

/* For each component; and for each mode too, if the contrast is with never failing. The study has
 * the levels of shared_search.h. */
fmss_status contrast_table(const importance_study *asked, contrast how, bool explains,
                           subject_table *out);

#endif
