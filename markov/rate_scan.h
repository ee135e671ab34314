/* Cuts the life of an ageing chain into stretches over which every rate is finite, not negative,
 * free of jumps and monotone. An integrator that stops at each end then cannot miss a spike. */
#ifndef FMSS_MARKOV_RATE_SCAN_H
#define FMSS_MARKOV_RATE_SCAN_H

#include "markov/law.h"

/* Rates are read at no lower age, as a hazard may be infinite at 0. */
#define LEAST_AGE 1e-100

/* In ages. Between `to` and `next` lies only rounding, and perhaps a jump. */
typedef struct rate_stretch {
    double from, to, next;
    const char *fault; /* What some rate does at `next`, if the chain cannot go on; or NULL. */
} rate_stretch;

/* A chain at one point of its unknowns, and room to look at it. */
typedef struct rate_scan {
    const process *source;
    const double *point;
    double *values, *rates, *earlier_rates;
    interval *enclosures, *ranges, *slopes;
    trend *directions, *trends; /* Of each rate: so far, and over the span in hand. */
} rate_scan;

fmss_status rate_scan_open(const process *source, const double *point, arena *memory,
                           rate_scan *out, fmss_error *error);

/* The time at which the age of a leg would have been 0, had there been no stop since. */
static inline double leg_origin(calendar_leg leg)
{
    return leg.span.low - leg.age;
}

/* The stretch that starts at age `from`, in a leg that is no stop. It ends by the end of that. */
fmss_status rate_scan_stretch(const rate_scan *s, calendar_leg leg, double from, rate_stretch *out,
                              fmss_error *error);

/* The first of 256, 256^2 and so on that lies beyond `time`. A stretch ends there at the latest,
 * so that no end depends on the times that are asked for. */
double next_milestone(double time);

typedef LIST(double) time_list;

/* Adds the instants of its calendar and the ends of its stretches, through the first that reaches
 * `horizon` or is a fault. It stops early once the list is longer than `most`. */
fmss_status chain_add_breaks(const process *source, const double *point, double horizon,
                             size_t most, arena *memory, time_list *breaks, fmss_error *error);

#endif
