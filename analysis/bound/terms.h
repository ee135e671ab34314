/* Safe ends for a formula, from the bounds of its terms on their own. */
#ifndef FMSS_ANALYSIS_BOUND_TERMS_H
#define FMSS_ANALYSIS_BOUND_TERMS_H

#include "analysis/bound/request.h"

/* Narrows those of a formula's bounds, one for each time, whose proofs have run out. */
fmss_status narrow_by_terms(workspace *w, const bound_request *request, measure_bounder bound,
                            arena *memory, extremum *out);

#endif
