/* The level `mean`: each bound integrated over all levels. */
#ifndef FMSS_ANALYSIS_LEVEL_MEAN_H
#define FMSS_ANALYSIS_LEVEL_MEAN_H

#include "analysis/study.h"

/* Solves a study that is not yet open, for the one assignment of its query. Adds to `*work` what
 * its measures took. */
typedef fmss_status (*study_solver)(study *s, monitor *watch, answer *out, double *work);

/* Mends the mean in an answer, by solving it at as many levels as the integral needs. */
fmss_status mean_by_quadrature(study *s, assignment wanted, study_solver solve,
                               const answer *found);

#endif
