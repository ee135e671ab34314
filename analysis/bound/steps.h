/* The branch and bound over the performances, for a measure that moves in steps with them. */
#ifndef FMSS_ANALYSIS_BOUND_STEPS_H
#define FMSS_ANALYSIS_BOUND_STEPS_H

#include "analysis/bound/request.h"

/* Whether the box leaves the measure any steps to take. */
bool has_steps(const measure *f, const interval *box);

/* As bound_measure. It leaves the unknowns of the laws to `bound_laws`. */
fmss_status bound_over_steps(workspace *w, const bound_request *request, law_bounder bound_laws,
                             arena *memory, extremum *out);

#endif
