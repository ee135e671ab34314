/* Zadeh's extension principle: each measure, bounded over the box. */
#ifndef FMSS_ANALYSIS_EXTENSION_H
#define FMSS_ANALYSIS_EXTENSION_H

#include "analysis/study.h"

/* Where crossings_suit, the study has the levels of tenths(). */
fmss_status extension_answer(study *s, assignment wanted, answer *out);

#endif
