/* Checks a model's plan, and makes it ready for the search. */
#ifndef FMSS_ANALYSIS_PLANNER_DESIGN_PROBLEM_H
#define FMSS_ANALYSIS_PLANNER_DESIGN_PROBLEM_H

#include "analysis/planner/design.h"

/* Refuses a plan that makes no sense, or whose cost is not finite for some design. */
fmss_status design_problem_make(const fmss_model *model, const compiled_system *system,
                                const fmss_query *query, arena *memory, design_problem *out,
                                fmss_error *error);

/* Whether the cost and every aim have a trend in decision `i`. */
bool is_monotone_in(const design_problem *planning, size_t i);

#endif
