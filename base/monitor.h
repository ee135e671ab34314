/* How much of a job is done, told to a callback that can cancel it. What the callback hears never
 * falls, and while a step only polls it creeps toward the end of that step.
 *
 * A job is cut into stages, a stage into steps, and a step perhaps into pieces. A monitor that has
 * had no stage is one step. Any thread may use a monitor, and `watch` may be NULL. */
#ifndef FMSS_BASE_MONITOR_H
#define FMSS_BASE_MONITOR_H

#include <stdatomic.h>
#include <stdint.h>

#include "base/error.h"

/* Set the first two fields, and leave the others zero. */
typedef struct monitor {
    fmss_progress report; /* May be NULL. */
    void *context;

    struct monitor *outer;
    bool is_task;       /* Others work on the outer's stage at the same time. */
    double start, span; /* The part of the job that the present stage is. */
    size_t step_count, piece_count;
    double before_piece, after_piece; /* The shares of the step that the present piece is not. */
    _Atomic uint64_t steps, part, passed_on; /* In fixed point: of the stage, step and job. */

    /* Only the outermost has these. `reporting` guards the last three. */
    atomic_bool reporting, cancelled;
    _Atomic double reported_at;
    double done, done_at, heard;
} monitor;

/* The reading of a clock that never goes back. */
double monitor_seconds(void);

/* Begins a stage of `step_count` steps, which is this share of the work that is left. No other
 * thread may use the monitor meanwhile. */
void monitor_stage(monitor *watch, double share, size_t step_count);

void monitor_step(monitor *watch);

/* Begins one of about `expected` pieces of the present step, such as the evaluations of a search.
 * Any number fit, but if only one is expected, it takes all that is left. No other thread may use
 * the monitor meanwhile. */
void monitor_piece(monitor *watch, double expected);

/* Reports, if it is time to, and gives FMSS_CANCELLED once the callback has said stop. With a
 * callback, it costs a look at the clock. */
fmss_status monitor_poll(monitor *watch, fmss_error *error);

/* Polls, and says that this share of the present piece or step is done. */
fmss_status monitor_advance(monitor *watch, double share_done, fmss_error *error);

/* For a loop whose turns are too short to poll: polls at one `turn` in a thousand or so. */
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

/* Polls with all done. The outermost monitor reports that whether or not it is time to, and no
 * other thread may be using it. */
fmss_status monitor_finish(monitor *watch, fmss_error *error);

/* The monitor of the present step of `outer`, which hears of it and can cancel it. */
monitor monitor_within(monitor *outer);

/* The same for one of several steps that run at once. Ending it steps `outer`. */
monitor monitor_begin_task(monitor *outer);
void monitor_end_task(monitor *task);

#endif
