/* Runs the methods that a query comes to. */
#ifndef FMSS_ANALYSIS_SOLVE_H
#define FMSS_ANALYSIS_SOLVE_H

#include "analysis/study.h"

/* Fills the cuts of the subsystems under `extension`, for an open study that has all its levels. */
fmss_status solve_subsystems(study *s);

/* Opens a study, solves the one measure of its query by its one method, and closes it. The answer
 * lasts as long as the study's memory. It has no entries if the method is left out. */
fmss_status solve_one(study *s, monitor *watch, answer *out, double *work);

#endif
