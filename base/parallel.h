/* The one parallel loop. Its threads end with each call, so a host may fork or unload the library
 * between calls, and they block the signals that the host is sent. */
#ifndef FMSS_BASE_PARALLEL_H
#define FMSS_BASE_PARALLEL_H

#include "base/monitor.h"

/* `thread` is below the loop's `threads`, and 0 is the caller's. `watch` is the task's own, and
 * ends with it. Neither it nor `error` is NULL. */
typedef fmss_status (*parallel_task)(void *context, size_t thread, size_t index, monitor *watch,
                                     fmss_error *error);

typedef struct parallel_loop {
    size_t count, threads;
    bool brief;     /* It may well end in less time than a thread takes to start: begin alone. */
    monitor *watch; /* The tasks are the steps of its present stage. May be NULL. */
    parallel_task task;
    void *context;
} parallel_loop;

/* Runs tasks 0 to count - 1, and gives the failure of the lowest index, whatever the threads. If a
 * thread cannot be started, the others do its work. */
fmss_status parallel_for(const parallel_loop *loop, fmss_error *error);

/* OMP_NUM_THREADS if that is set, and else the cores that the caller may use. It costs a system
 * call. */
size_t parallel_default_threads(void);

#endif
