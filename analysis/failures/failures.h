/* The measures that count the system's failures: frequency, reliability and mttf. */
#ifndef FMSS_ANALYSIS_FAILURES_FAILURES_H
#define FMSS_ANALYSIS_FAILURES_FAILURES_H

#include "analysis/study.h"

static inline bool is_of_failures(measure_id quantity)
{
    return quantity == FREQUENCY || quantity == RELIABILITY || quantity == MTTF;
}

/* Refuses a model that lacks the rates for one of them. */
fmss_status failures_admit(study *s, measure_id quantity);

/* Adds the rows of one, by `extension`. For mttf, the query's one time is FMSS_STEADY. */
fmss_status failure_rows(study *s, measure_id quantity);

#endif
