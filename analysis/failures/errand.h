/* One bound of a measure of failures, at one level and all times. */
#ifndef FMSS_ANALYSIS_FAILURES_ERRAND_H
#define FMSS_ANALYSIS_FAILURES_ERRAND_H

#include "analysis/bounds/witness.h"
#include "markov/joint/space.h"

/* What all the bounds of one measure share. */
typedef struct inquiry {
    measure quantity;
    gauge meets, misses;      /* Availability and unavailability. */
    expr adequacy;            /* Not negative where the system works. */
    LIST(size_t) shapers;     /* The unknowns that it has. */
    const joint_space *space; /* If the working states are needed, and the same at all levels. */
} inquiry;

typedef struct finding {
    double value;
    bool searched, enclosed;
    partial_point point; /* Only where witnesses are asked for. */
} finding;

/* The worker's box is that of the level. */
typedef struct errand {
    worker *w;
    const inquiry *asked;
    side end;
    finding *found; /* For each time. */
} errand;

fmss_status bound_lifetime(const errand *job); /* Reliability or mttf. */
fmss_status bound_frequency(const errand *job);

/* The working states for one end of availability over `box`, which `*composed` tells more of. */
fmss_status lifetime_space(worker *w, const inquiry *asked, const interval *box, side end,
                           arena *memory, expectation *composed, joint_space *out);

#endif
