/* The mean over [0, t] of a plan's objective, with each unknown at one value for the whole span. */
#ifndef FMSS_ANALYSIS_BOUNDS_OVER_TIME_H
#define FMSS_ANALYSIS_BOUNDS_OVER_TIME_H

#include "analysis/bounds/plan.h"

/* One point serves all the times, and the searches of different times try many of the same points,
 * so it remembers them. Start from the first three fields, and end with time_means_close. */
typedef struct time_means {
    worker *w;
    const plan *route;
    axis times; /* Those of the worker's chain solver. */
    LIST(struct known_means) known;
    arena kept, scratch, batch;
} time_means;

void time_means_close(time_means *means);

/* Whether the mean up to time number `when` may differ from the value then. */
bool time_means_matter(const time_means *means, size_t when);

/* At the members' points. Fills the gradient by the plan's axes too, unless that is NULL. */
fmss_status time_means_at(time_means *means, size_t when, double *value, double *gradient);

#endif
