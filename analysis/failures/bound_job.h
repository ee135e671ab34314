/* One bound of a measure of failures, at one level and all times. */
#ifndef FMSS_ANALYSIS_FAILURES_BOUND_JOB_H
#define FMSS_ANALYSIS_FAILURES_BOUND_JOB_H

#include "analysis/bounds/witness.h"
#include "markov/series.h"

/* What all the bounds of one measure share. */
typedef struct failure_measure {
    measure_id quantity;
    reward meets, misses;              /* Availability and unavailability. */
    expr adequacy;                     /* Not negative where the system works. */
    LIST(size_t) performance_unknowns; /* The unknowns that it has. */
    const series_modules *space; /* If the working states are needed, and the same at all levels. */
} failure_measure;

typedef struct bound_result {
    double value;
    bool searched, enclosed;
    partial_point point; /* Only where witnesses are asked for. */
} bound_result;

/* The worker's box is that of the level. */
typedef struct bound_job {
    worker *w;
    const failure_measure *asked;
    side end;
    bound_result *found; /* For each time. */
} bound_job;

fmss_status bound_lifetime(const bound_job *job); /* Reliability or mttf. */
fmss_status bound_frequency(const bound_job *job);

/* The working states for one end of availability over `box`, which `*composed` tells more of. */
fmss_status lifetime_space(worker *w, const failure_measure *asked, const interval *box, side end,
                           arena *memory, expectation *composed, series_modules *out);

#endif
