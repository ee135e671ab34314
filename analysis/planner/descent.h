/* A good design soon, for a search that has run out of work. It proves nothing. */
#ifndef FMSS_ANALYSIS_PLANNER_DESCENT_H
#define FMSS_ANALYSIS_PLANNER_DESCENT_H

#include "analysis/planner/design_solver.h"

/* Fills `spans` with the best combination that it meets while the solver's work is below `limit`.
 */
fmss_status descend(design_solver *solver, double limit, arena *memory, value_span *spans,
                    fmss_error *error);

#endif
