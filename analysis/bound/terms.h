/* Safe ends for a formula, from the bounds of its terms on their own. */
#ifndef FMSS_ANALYSIS_BOUND_TERMS_H
#define FMSS_ANALYSIS_BOUND_TERMS_H

#include "analysis/bound/request.h"

/* As bound_measure. */
typedef fmss_status (*measure_bounder)(workspace *w, const bound_request *request, arena *memory,
                                       extremum *out, evaluator **opened);

/* Narrows those of a formula's bounds, one for each time, whose proofs have run out. */
fmss_status narrow_by_terms(workspace *w, const bound_request *request, measure_bounder bound,
                            arena *memory, extremum *out);

#endif
