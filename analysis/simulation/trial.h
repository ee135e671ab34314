/* Many histories at one point, on all threads, and what is read from each. */
#ifndef FMSS_ANALYSIS_SIMULATION_TRIAL_H
#define FMSS_ANALYSIS_SIMULATION_TRIAL_H

#include "analysis/simulation/batches.h"
#include "analysis/simulation/program.h"
#include "analysis/study.h"
#include "base/count.h"

typedef enum observed {
    OBSERVE_REWARD,   /* Its mean over a window; or its value, where that is an instant. */
    OBSERVE_FAILURES, /* The same for their rate. */
    OBSERVE_SURVIVAL, /* Whether there is none up to a window's end. */
    OBSERVE_LIFE      /* The time of the first. */
} observed;

/* Its readings are its quantiles, the reward's thresholds, or else just one, for each window in
 * turn. */
typedef struct history_trial {
    study *s;
    const compiled_system *system;
    const net_program *program;

    /* NULL, or a second case. It has the same histories, whose readings are added with this weight.
     */
    const net_program *base;
    double base_weight;

    observed what;
    size_t window_count;
    const interval *windows;
    bool is_steady; /* Each history may then move the windows a little, */
    double period;  /* by multiples of this, unless it is 0. */

    /* It reads the reward's mean over that of the demand; or these quantiles of one history's. */
    bool is_ratio;
    axis quantiles;

    const interval *box;
    const double *point;

    /* Each batch draws a level, and has the point that lies in that level's box as the trial's
     * point does in its own. What is no plain mean is found at a few fixed levels instead. */
    bool over_levels;

    /* The numbers of its histories. With a count of 0 they are as many as `budget` allows, which is
     * a multiple of the usual work. */
    uint64_t first, count;
    double budget;
    double repeats; /* About how many such trials the query takes. */
    double share;   /* Of the work that is left. */
} history_trial;

static inline size_t trial_width(const history_trial *t)
{
    return greater_size(t->quantiles.count + t->program->earned.threshold_count, 1);
}

/* Settles the count, from a few histories of their own. Refuses work that would take too long. */
fmss_status trial_size(history_trial *t);

/* Does that, and runs them. */
fmss_status trial_run(history_trial *t, arena *memory, batch_means *out);

/* Sets each unknown of a point that a unit sum has so that it meets the sum, where it can. */
fmss_status trial_mend_point(const history_trial *t, arena *scratch, double *point);

#endif
