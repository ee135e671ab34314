/* The method of Hu, Yue and Zhao: each state's probability and performance is an uncertain
 * variable, and the system's measures are sums over their expected values. */
#ifndef FMSS_ANALYSIS_UNCERTAIN_UNCERTAIN_H
#define FMSS_ANALYSIS_UNCERTAIN_UNCERTAIN_H

#include "analysis/study.h"

fmss_status uncertain_answer(study *s, assignment wanted, answer *out);

#endif
