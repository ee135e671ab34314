/* How much of a job is done, told to a callback that can cancel it. Any thread may use it. */
#ifndef FMSS_BASE_MONITOR_H
#define FMSS_BASE_MONITOR_H

#include <stdatomic.h>

#include "base/error.h"

typedef struct monitor {
    fmss_progress report; /* May be NULL. */
    void *context;
    double start, span; /* The part of the whole job that the present stage is. */
    size_t step_count;
    atomic_size_t steps_done;
    atomic_bool reporting, cancelled;
    double last_report; /* In seconds; guarded by `reporting`. */
} monitor;

/* The reading of a clock that never goes back. */
double monitor_seconds(void);

/* Begins a stage of `step_count` steps, which is this share of the work that is left. No other
 * thread may use the monitor meanwhile. */
void monitor_stage(monitor *watch, double share, size_t step_count);

void monitor_step(monitor *watch);

/* Reports, if it is time to, and gives FMSS_CANCELLED once the callback has said stop. It costs
 * a look at the clock. `watch` may be NULL. */
fmss_status monitor_poll(monitor *watch, fmss_error *error);

/* For a loop whose turns are too short for that: polls at one `turn` in a thousand or so. */
static inline fmss_status monitor_poll_seldom(monitor *watch, size_t turn, fmss_error *error)
{
    return turn % 1024 == 1023 ? monitor_poll(watch, error) : FMSS_OK;
}

/* Polls at one `turn` in 16, for work that cannot fail. Where this is true, the work may stop and
 * leave numbers that mean nothing: whoever set the callback must give FMSS_CANCELLED. */
static inline bool monitor_stops(monitor *watch, size_t turn)
{
    return turn % 16 == 15 && monitor_poll(watch, NULL) != FMSS_OK;
}

/* Reports that all is done, whether or not it is time to. No other thread may use the monitor. */
fmss_status monitor_finish(monitor *watch, fmss_error *error);

/* The monitor of a small job within that of `outer`, which hears of it and can cancel it. */
monitor monitor_within(monitor *outer);

#endif
