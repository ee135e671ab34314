/* What to measure next: the share of the width that goes when one value is fixed at its peak. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_WIDTH_H
#define FMSS_ANALYSIS_IMPORTANCE_WIDTH_H

#include "analysis/importance/importance_study.h"

fmss_status width_table(const importance_study *asked, subject_table *out);

#endif
