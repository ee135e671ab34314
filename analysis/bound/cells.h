/* The branch and bound over the performances, for a formula whose terms must see the same ones. */
#ifndef FMSS_ANALYSIS_BOUND_CELLS_H
#define FMSS_ANALYSIS_BOUND_CELLS_H

#include "analysis/bound/request.h"

/* As bound_measure, for a formula that has steps. It leaves the laws to `bound_laws`. */
fmss_status bound_over_cells(workspace *w, const bound_request *request, law_bounder bound_laws,
                             arena *memory, extremum *out);

#endif
