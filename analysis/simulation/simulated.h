/* One case of a model, made ready for the histories of one measure. */
#ifndef FMSS_ANALYSIS_SIMULATION_SIMULATED_H
#define FMSS_ANALYSIS_SIMULATION_SIMULATED_H

#include "analysis/simulation/program.h"
#include "analysis/study.h"

typedef struct simulated_case {
    compiled_system system;
    system_reward earnings;
    event_net net;
    net_program programs[2]; /* For each end. */
    bool has_ends;           /* The two differ. */
    trend *presumed;         /* For each unknown. */
} simulated_case;

/* `source` is the study's, or its base. Refuses what histories cannot tell of it. The case must not
 * move in memory from now on. */
fmss_status simulated_open(study *s, const compiled_system *source, measure_id quantity,
                           simulated_case *out);

#endif
