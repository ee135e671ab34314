/* Runs the methods that a study's query comes to. */
#ifndef FMSS_ANALYSIS_SOLVE_H
#define FMSS_ANALYSIS_SOLVE_H

#include "analysis/study.h"

/* Opens a study, adds its rows to its results, and closes it. */
fmss_status study_conduct(study *s);

/* Fills the `subsystems` of an open study that has all its levels. */
fmss_status study_solve_subsystems(study *s);

#endif
