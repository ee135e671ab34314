/* The times at which a system is worth watching. */
#ifndef FMSS_REPORT_CONTENTS_SPAN_H
#define FMSS_REPORT_CONTENTS_SPAN_H

#include "analysis/query.h"
#include "model/system.h"

typedef struct horizon {
    double span;          /* A round time by which the system has settled; 0 if it never changes. */
    LIST(double) periods; /* Between two maintenances, falling, with no repeats. */
    bool timed;           /* It has no steady state. */
} horizon;

/* Judges by the components alone, those of subsystems too, with each value at its peak. */
fmss_status horizon_find(const compiled_system *source, arena *memory, horizon *out,
                         fmss_error *error);

/* About `steps` even steps from 0 to the span, and then the steady state if there is one. Up
 * to `steps` maintenances are added, the rarest first, each with the moment before it. */
fmss_status horizon_times(const horizon *view, size_t steps, arena *memory, axis *out,
                          fmss_error *error);

/* The least round number, such as 0.2 or 50, that is at least `number`, which is above 0. */
double round_step(double number);

/* The short decimal that a product such as 3 * 0.1 is meant to be. */
double tidied(double number);

#endif
