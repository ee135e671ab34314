/* The steady state, as the mean over the later part of each of many independent histories. */
#ifndef FMSS_ANALYSIS_SIMULATION_STEADY_H
#define FMSS_ANALYSIS_SIMULATION_STEADY_H

#include "analysis/simulation/trial.h"

/* Gives the trial two windows, in `memory`. The first begins well after the net's slowest unit has
 * forgotten its start. The second lies in the warm-up before it. Where the net is maintained they
 * are whole periods, but for a quantile, whose windows have the query's length. */
fmss_status steady_set_windows(history_trial *t, arena *memory);

/* Sets them and runs the trial, with longer histories for as long as the two windows disagree. If
 * they still do at the last, it warns. */
fmss_status steady_run(history_trial *t, arena *memory, batch_means *out);

#endif
