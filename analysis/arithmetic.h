/* The fuzzy arithmetic of Ding and Lisnianski and of Gao et al.: products and sums of the ends of
 * the components' cuts at levels 0 and 1, with straight lines between and no unit sum. */
#ifndef FMSS_ANALYSIS_ARITHMETIC_H
#define FMSS_ANALYSIS_ARITHMETIC_H

#include "analysis/study.h"

/* The study has the levels 0 and 1. */
fmss_status arithmetic_answer(study *s, assignment wanted, answer *out);

#endif
