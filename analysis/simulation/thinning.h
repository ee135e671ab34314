/* Events whose rates change with time, by thinning. Over a stretch of ages an enclosure bounds the
 * rate. Candidates come at that bound, and each is kept with the share of it that the rate is.
 *
 * Each rate keeps its own age, which just after a maintenance has digits that the time has not. */
#ifndef FMSS_ANALYSIS_SIMULATION_THINNING_H
#define FMSS_ANALYSIS_SIMULATION_THINNING_H

#include "analysis/simulation/dice.h"
#include "analysis/simulation/program.h"

typedef struct thinned_rate {
    double began;
    double reached, next; /* The ages of its last alarm and of its next. */
    double bound;         /* 0 if the next only ends a stretch. */
    double span;          /* Of the next stretch to try. */
} thinned_rate;

typedef struct thinning {
    const net_program *program;
    graph_values *values;
    thinned_rate *rates;
    double *scratch;
    interval *enclosures;
    fmss_error *error;
} thinning;

fmss_status thinning_open(const net_program *p, graph_values *v, arena *memory, thinning *out,
                          fmss_error *error);

void thinning_restart(const thinning *t);

/* The time of the next alarm of timed rate `k`, for as long as what it reads stays as it is. */
fmss_status thinning_plan(const thinning *t, size_t k, double now, dice *waits, double *alarm);

/* At that alarm: whether its event happens. It must then be planned again. */
fmss_status thinning_ring(const thinning *t, size_t k, dice *picks, bool *happens);

/* Its rate for one token at a time. At age 0 it may be infinite. */
fmss_status thinning_rate(const thinning *t, size_t k, double now, double *rate);

#endif
