/* Which value moves the measure: its slope by each, at the peaks. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_DERIVATIVE_H
#define FMSS_ANALYSIS_IMPORTANCE_DERIVATIVE_H

#include "analysis/importance/importance_study.h"

fmss_status derivative_table(const importance_study *asked, const fmss_model *model,
                             subject_table *out);

#endif
