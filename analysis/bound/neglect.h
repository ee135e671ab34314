/* A large chain is solved much sooner without its unlikely states. How much probability those may
 * have depends on the answer, so a bound is found again, with less neglect, until that is known to
 * be too little to matter. */
#ifndef FMSS_ANALYSIS_BOUND_NEGLECT_H
#define FMSS_ANALYSIS_BOUND_NEGLECT_H

#include "analysis/bound/bound.h"

/* A sum of terms that is at least this large has lost nothing that matters. */
#define AMPLE_SUM 1e-4

/* As bound_measure. No answer depends on the other times. */
fmss_status bound_with_neglect(workspace *w, bound_request request, arena *memory, extremum *out);

#endif
