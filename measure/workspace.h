/* One thread's scratch memory and solvers, for any number of measures. */
#ifndef FMSS_MEASURE_WORKSPACE_H
#define FMSS_MEASURE_WORKSPACE_H

#include "base/axis.h"
#include "base/memo.h"
#include "markov/process.h"
#include "model/system.h"

/* Start from the first six fields, and end with workspace_close. */
typedef struct workspace {
    fmss_integrator integrator;
    fmss_optimizer optimizer;
    double tolerance; /* The gap that a proof may leave, as a share of the end's size. */
    double effort;    /* The multiple of the usual work that a proof may take. */
    monitor *watch;
    fmss_error *error;
    size_t thread;  /* Its number among those of a job. */
    size_t threads; /* That its next task may use for a large chain; 0 stands for 1. */

    arena kept;    /* Until it is closed. */
    arena task;    /* Until its next task. */
    arena opened;  /* For a task that opens one measure after another. */
    arena scratch; /* Reset by whoever needs it. */

    axis times; /* A time is named by its place among these, as `when`. */
    process_solver *processes;
    struct workspace *lender; /* NULL, or an idle one, whose solver's memos it uses and adds to. */
    LIST(double) inputs;
    struct face_room *room;

    memo results;  /* Of whatever is costly, and is asked for again and again. */
    size_t topics; /* How many were taken for its keys. */

    double work; /* In the products of a circuit: what the measures that it opened took. */
} workspace;

/* Drops what the last task left. The next one polls `watch`, and reports a failure in `error`. */
void workspace_begin_task(workspace *w, monitor *watch, fmss_error *error);

void workspace_close(workspace *w);

/* The first of `count` topics that no key of its memo has yet. */
static inline size_t workspace_take_topics(workspace *w, size_t count)
{
    return (w->topics += count) - count;
}

/* A process is solved for all of these at once. Their values must last until the next call. */
fmss_status workspace_set_times(workspace *w, axis times);

/* The probabilities of a part's states. `point` has a value for each unknown of the system. */
fmss_status part_probabilities(workspace *w, const system_part *part, const double *point,
                               size_t when, double *probabilities);

#endif
