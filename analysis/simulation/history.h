/* One history after another, on one thread. A history is a function of its terms and its number,
 * and the times at which it is looked at change nothing in it. */
#ifndef FMSS_ANALYSIS_SIMULATION_HISTORY_H
#define FMSS_ANALYSIS_SIMULATION_HISTORY_H

#include "analysis/simulation/known_markings.h"
#include "analysis/simulation/thinning.h"

typedef struct history_terms {
    const net_program *program;
    const double *point; /* For the laws. */
    const interval *box; /* For the performances. */
    uint64_t seed;
    const known_markings *known;
    known_markings *learning; /* NULL, or the same. */
    bool ends_at_failure;

    /* A history that takes more work is refused, with this cause and mend. */
    double most_work;
    const char *too_long;
} history_terms;

/* A *failure* is a fall in the value that the marking earns. */
typedef struct history {
    earning earns;   /* Now. */
    double *earned;  /* For each bin, the integral up to `marking.now`. */
    double demanded; /* The same for the demand. */
    uint64_t failure_count;
    bool has_ended; /* At its first failure, which is then `marking.now`. */

    history_terms terms;
    workspace *w;
    live_marking marking; /* Its tokens lag while `known` says where the history is. */
    uint32_t known;
    race alarms;
    interval *spans; /* For each maintained member, from its last instant to its next. */
    thinning timed;
    distribution *variables; /* At the point. */
    dice waits;
    double jump; /* The time of the next event of constant rate. */
    uint64_t work_at_start, next_poll;
    uint32_t *saved;
} history;

/* The history must not move in memory from now on. */
fmss_status history_open(const history_terms *terms, workspace *w, arena *memory, history *out);

fmss_status history_start(history *h, uint64_t number);

/* Makes the events before a time. That may be infinite, if the history ends at a failure. */
fmss_status history_advance(history *h, double until);

/* The rate of the events that would now be a failure. Where chance decides what follows one at
 * once, it is a draw with that mean. */
fmss_status history_failure_rate(history *h, double *out);

/* Of all its histories, in steps of about ten nanoseconds. */
static inline uint64_t history_work(const history *h)
{
    return h->marking.values.work;
}

#endif
