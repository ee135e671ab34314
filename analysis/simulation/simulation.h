/* The method `simulation`: histories by discrete events, on the net of the unjoined system. */
#ifndef FMSS_ANALYSIS_SIMULATION_SIMULATION_H
#define FMSS_ANALYSIS_SIMULATION_SIMULATION_H

#include "analysis/study.h"

bool simulation_gives(measure_id quantity);

/* It works on the study's `source`, and so needs no group joined. */
fmss_status simulation_answer(study *s, assignment wanted, answer *out);

#endif
