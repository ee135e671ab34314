/* Which component matters: its Birnbaum measure, bounded over each box. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_BIRNBAUM_H
#define FMSS_ANALYSIS_IMPORTANCE_BIRNBAUM_H

#include "analysis/importance/importance_study.h"

/* For a study whose subsystems are not yet solved. */
fmss_status birnbaum_need_levels(study *s);

fmss_status birnbaum_table(const importance_study *asked, subject_table *out);

#endif
